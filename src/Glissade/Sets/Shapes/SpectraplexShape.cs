using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>The spectraplex: a simplex in the eigenvalues.</summary>
internal sealed class SpectraplexShape : SingleShape
{
    private readonly Eigen eigen;
    private readonly int size;
    private readonly double trace;

    public SpectraplexShape(LinearMinimizer minimize, int size, double trace)
        : base(minimize, new(Matrix(size, 0, -trace / 2), Matrix(size, trace, trace / 2)))
    {
        (eigen, this.size, this.trace) = (new(size), size, trace);
        AffineDimension = (Dimension + size) / 2 - 1;
        Center = Matrix(size, trace / size, 0);
        Widths = (double.PositiveInfinity, Math.Sqrt(2) * trace);
        InnerRadius = trace / size / Reach;
    }

    /// <summary>The most that a step of length 1 with no trace changes an eigenvalue.</summary>
    private double Reach => Math.Sqrt(1 - 1.0 / size);

    public static void Symmetrize(Span<double> matrix, int size)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < i; j++)
                matrix[i * size + j] = matrix[j * size + i] = (matrix[i * size + j] + matrix[j * size + i]) / 2;
        }
    }

    public static double Trace(ReadOnlySpan<double> matrix, int size)
    {
        var trace = 0.0;
        for (var i = 0; i < matrix.Length; i += size + 1)
            trace += matrix[i];
        return trace;
    }

    public override bool KnowsOutside => false;

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        point.CopyTo(nearest);
        Symmetrize(nearest, size);
        eigen.Decompose(nearest);
        Knapsack.OntoSimplex(eigen.Values, trace, eigen.Values);
        nearest.Clear();
        for (var k = 0; k < size; k++)
        {
            var vector = eigen.Vector(k);
            for (var i = 0; eigen.Values[k] > 0 && i < size; i++)
            {
                var row = nearest.Slice(i * size, size);
                Vec.Move(row, eigen.Values[k] * vector[i], vector, row);
            }
        }
        Symmetrize(nearest, size);
        return true;
    }

    public override void KeepInHull(Span<double> direction)
    {
        Symmetrize(direction, size);
        var mean = Trace(direction, size) / size;
        for (var i = 0; i < direction.Length; i += size + 1)
            direction[i] -= mean;
    }

    public override double Clearance(ReadOnlySpan<double> point) => Bounds.Clearance(point);

    public override double Depth(ReadOnlySpan<double> point)
    {
        eigen.Decompose(point);
        return eigen.Values.Min() / Reach;
    }

    private static double[] Matrix(int size, double diagonal, double elsewhere) =>
        [.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? diagonal : elsewhere)];
}
