using System.Buffers;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>
/// The hull of the points with at most k entries that are not zero, each at most a radius in size. That is the same
/// as no entry larger than the radius, and sizes that add up to at most k times the radius.
/// </summary>
public sealed class KSparse : ConvexSet
{
    private readonly int k;
    private readonly double radius;

    /// <summary>The k-sparse polytope about the origin.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="k">How many entries of a vertex are not zero.</param>
    /// <param name="radius">The greatest size of an entry.</param>
    public KSparse(int dimension, int k, double radius) : base(dimension)
    {
        if (k < 1 || k > dimension)
            throw Numbers.Refusal(nameof(k), $"k is {k}, but must be from 1 to the number of variables, {dimension}.");
        (this.k, this.radius) = (k, Numbers.Size(radius));
    }

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        var order = ArrayPool<int>.Shared.Rent(Dimension);
        for (var i = 0; i < Dimension; i++)
            (vertex[i], order[i]) = (-Math.Abs(direction[i]), i);
        vertex.Sort(order.AsSpan(0, Dimension));
        vertex.Clear();
        foreach (var i in order.AsSpan(0, k))
            vertex[i] = direction[i] < 0 ? radius : -radius;
        ArrayPool<int>.Shared.Return(order);
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) => Enumerable.Range(0, Dimension)
        .Select(i => Limit.OfVariable(i, point.Span[i], -radius, radius, 2 * radius))
        .Append(Limit.AtMost("the sum of absolute values", Vec.Norm1(point.Span), k * radius));

    internal override Shape CreateShape()
    {
        var origin = new double[Dimension];
        return new L1BallShape(MinimizeLinear, Bounds.Around(origin, radius), origin, k * radius, cap: radius);
    }
}
