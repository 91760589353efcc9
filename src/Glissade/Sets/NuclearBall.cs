using System.Buffers;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>
/// Matrices, stored row by row, whose singular values add up to at most a radius. It favours low rank.
/// </summary>
public sealed class NuclearBall : ConvexSet
{
    private readonly int rows, columns;
    private readonly double radius;

    /// <summary>A ball about the zero matrix.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="radius">The most that the singular values may add up to.</param>
    public NuclearBall(int rows, int columns, double radius) : base(Numbers.Entries(rows, columns)) =>
        (this.rows, this.columns, this.radius) = (rows, columns, Numbers.Size(radius));

    /// <inheritdoc/>
    /// <remarks>That is −radius · u vᵀ for the direction's top singular pair, which Lanczos's method finds.</remarks>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        // The vertex holds the direction until the pair is known. For zero, that is the answer.
        if (Numbers.Normalize(direction, vertex) == 0)
            return;
        var rented = ArrayPool<double>.Shared.Rent(columns);
        var right = rented.AsSpan(0, columns);
        Lanczos.TopEigenvector(MultiplyByGram, vertex, right);
        var squares = 0.0;
        for (var i = 0; i < rows; i++)
        {
            var row = vertex.Slice(i * columns, columns);
            var left = Vec.Dot(row, right);
            Vec.Scale(right, left, row);
            squares += left * left;
        }
        Vec.Scale(vertex, -radius / Math.Sqrt(squares), vertex);
        ArrayPool<double>.Shared.Return(rented);
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) =>
        [Limit.AtMost("the sum of singular values", new Svd(rows, columns).NuclearNorm(point.Span), radius)];

    internal override Shape CreateShape() => new NuclearShape(MinimizeLinear, rows, columns, radius);

    /// <summary>AᵀA x, in one pass over A.</summary>
    private static void MultiplyByGram(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> product)
    {
        product.Clear();
        for (var start = 0; start < matrix.Length; start += x.Length)
        {
            var row = matrix.Slice(start, x.Length);
            Vec.Move(product, Vec.Dot(row, x), row, product);
        }
    }
}
