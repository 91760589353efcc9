using static System.FormattableString;

namespace Glissade.Polytopes;

/// <summary>The points that meet bounds and any linear constraints. It must be bounded, by either.</summary>
public sealed class Polytope : ConvexSet
{
    private readonly double[] lower, upper, scales;
    private readonly Extent[] extents;
    private readonly LinearConstraint[] constraints;

    /// <summary>A polytope with the same bounds on every variable.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    /// <param name="constraints">Each with one coefficient for each variable. Messages number them from 1.</param>
    /// <exception cref="ArgumentException">The set is empty or unbounded. The message says why.</exception>
    public Polytope(int dimension, double lower, double upper, params IEnumerable<LinearConstraint> constraints)
        : this(Repeat(lower, dimension), Repeat(upper, dimension), constraints) { }

    /// <summary>A polytope with bounds for each variable.</summary>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    /// <param name="constraints">Each with one coefficient for each variable. Messages number them from 1.</param>
    /// <exception cref="ArgumentException">The set is empty or unbounded. The message says why.</exception>
    public Polytope(
        ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, params IEnumerable<LinearConstraint> constraints)
        : base(lower.Length)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        (this.lower, this.upper, this.constraints) = ([.. lower], [.. upper], [.. constraints]);
        Diagnosis.CheckArguments(this.lower, this.upper, this.constraints);
        extents = Diagnosis.FindExtents(this.lower, this.upper, this.constraints);
        scales = Array.ConvertAll(this.constraints, Scale);
    }

    /// <inheritdoc/>
    protected override IReadOnlyList<LinearConstraint> Faces => constraints;

    /// <inheritdoc/>
    /// <remarks>Each call solves a linear program from nothing. A run keeps one solver, and starts it warm.</remarks>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(direction.Length, Dimension);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vertex.Length, Dimension);
        using var program = new LinearProgram(lower, upper, constraints, extents);
        program.Minimize(direction, vertex);
    }

    /// <inheritdoc/>
    protected override LinearMinimizer CreateMinimizer() =>
        new LinearProgram(lower, upper, constraints, extents).Minimize;

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        for (var i = 0; i < Dimension; i++)
            yield return Limit.OfVariable(i, point.Span[i], lower[i], upper[i], extents[i].Range);
        foreach (var (index, constraint) in constraints.Index())
        {
            var name = Invariant($"constraint {index + 1}");
            yield return new(name, constraint.ValueAt(point.Span), constraint.Lower, constraint.Upper, scales[index]);
        }
    }

    private static double[] Repeat(double value, int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        return [.. Enumerable.Repeat(value, dimension)];
    }

    /// <summary>The most that one variable can change a constraint's value or, if none can, its largest term.</summary>
    private double Scale(LinearConstraint constraint)
    {
        double Largest(Func<Extent, double> change) =>
            extents.Select((extent, i) => change(extent) * Math.Abs(constraint.Coefficients[i])).Max();

        double[] sizes = [Largest(extent => extent.Range), Largest(extent => Math.Abs(extent.Least)), Largest(_ => 1)];
        return sizes.FirstOrDefault(size => size > 0, 1);
    }
}
