using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade.Sets.Projections;

/// <summary>A linear constraint in the coordinates of a run, stored sparsely, with a normal of length 1.</summary>
internal sealed class Face
{
    public Face(int[] variables, double[] coefficients, double lower, double upper)
    {
        var length = LpBall.Norm(coefficients, 2);
        (Variables, Normal) = (variables, [.. coefficients.Select(coefficient => coefficient / length)]);
        (Lower, Upper) = (lower / length, upper / length);
    }

    public int[] Variables { get; }

    public double[] Normal { get; }

    public double Lower { get; }

    public double Upper { get; }

    public static Face[] AllOf(IEnumerable<LinearConstraint> constraints, Bounds bounds) =>
        [.. constraints.Select(constraint => Of(constraint, bounds)).OfType<Face>()];

    /// <summary>A user's constraint on the variables that are not pinned, or null if it has none of them.</summary>
    public static Face? Of(LinearConstraint constraint, Bounds bounds)
    {
        if (constraint.Coefficients.Length is var count && count != bounds.Dimension)
            throw new InvalidOperationException($"A face has {count} coefficients, but must have {bounds.Dimension}.");
        var row = constraint.Coefficients.ToArray();
        bounds.ToUser(row);
        var held = row.Select((coefficient, i) => bounds.Range(i) == 0 ? coefficient * bounds.Lower[i] : 0).Sum();
        bounds.ClearPinned(row);
        int[] variables = [.. Enumerable.Range(0, row.Length).Where(i => row[i] != 0)];
        return variables.Length == 0
            ? null
            : new(variables, [.. variables.Select(i => row[i])], constraint.Lower - held, constraint.Upper - held);
    }

    public double ValueAt(ReadOnlySpan<double> point)
    {
        if (Variables.Length == point.Length)
            return Vec.Dot(Normal, point);
        var sum = 0.0;
        for (var k = 0; k < Variables.Length; k++)
            sum += Normal[k] * point[Variables[k]];
        return sum;
    }

    /// <summary>Adds a multiple of the normal to a vector.</summary>
    public void AddTo(Span<double> vector, double multiple)
    {
        if (Variables.Length == vector.Length)
        {
            Vec.Move(vector, multiple, Normal, vector);
            return;
        }
        for (var k = 0; k < Variables.Length; k++)
            vector[Variables[k]] += multiple * Normal[k];
    }
}
