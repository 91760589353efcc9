using System.Buffers;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>Symmetric positive semidefinite matrices of a given trace, stored in full, row by row.</summary>
public sealed class Spectraplex : ConvexSet
{
    private readonly int size;
    private readonly double trace;

    /// <summary>The matrices of one size and trace.</summary>
    /// <param name="size">The number of rows, and of columns.</param>
    /// <param name="trace">What the diagonal adds up to.</param>
    public Spectraplex(int size, double trace = 1) : base(Numbers.Entries(size, size)) =>
        (this.size, this.trace) = (size, Numbers.Size(trace));

    /// <inheritdoc/>
    /// <remarks>That is trace · v vᵀ for the lowest eigenvector of the direction's symmetric part.</remarks>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        var rented = ArrayPool<double>.Shared.Rent(size);
        var lowest = rented.AsSpan(0, size);
        Numbers.Normalize(direction, vertex);
        SpectraplexShape.Symmetrize(vertex, size);
        Lanczos.TopEigenvector(MultiplyByNegative, vertex, lowest);
        for (var i = 0; i < size; i++)
            Vec.Scale(lowest, lowest[i], vertex.Slice(i * size, size));
        Vec.Scale(vertex, trace, vertex);
        ArrayPool<double>.Shared.Return(rented);
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        var (symmetric, eigen, scale) = (point.ToArray(), new Eigen(size), Numbers.Scale(trace));
        SpectraplexShape.Symmetrize(symmetric, size);
        eigen.Decompose(symmetric);
        return
        [
            new("the asymmetry", Vec.Distance(point.Span, symmetric), 0, 0, scale),
            new("the trace", SpectraplexShape.Trace(symmetric, size), trace, trace, scale),
            new("the least eigenvalue", eigen.Values.Min(), 0, double.PositiveInfinity, scale),
        ];
    }

    internal override Shape CreateShape() => size == 1 || trace == 0
        ? new BoxShape(MinimizeLinear, Bounds.Around(Numbers.Repeat(trace, Dimension), 0))
        : new SpectraplexShape(MinimizeLinear, size, trace);

    private static void MultiplyByNegative(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> product)
    {
        for (var i = 0; i < x.Length; i++)
            product[i] = -Vec.Dot(matrix.Slice(i * x.Length, x.Length), x);
    }
}
