using System.Buffers;
using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>Shares of a total: variables between bounds that add up to it exactly, or to at most it.</summary>
public sealed class Simplex : ConvexSet
{
    private readonly double[] lower, upper;
    private readonly double total, spare, rounding;
    private readonly bool atMost, isCapped;

    /// <summary>Shares with the same bounds.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="total">What they add up to.</param>
    /// <param name="lower">The least value of each.</param>
    /// <param name="upper">The greatest value of each.</param>
    /// <param name="atMost">Whether they may add up to less than the total.</param>
    public Simplex(
        int dimension, double total = 1, double lower = 0, double upper = double.PositiveInfinity, bool atMost = false)
        : this(total, Numbers.Repeat(Numbers.Finite(lower), dimension), Numbers.Repeat(upper, dimension), atMost) { }

    /// <summary>Shares with bounds of their own.</summary>
    /// <param name="lower">The least value of each.</param>
    /// <param name="upper">The greatest value of each, which may be infinity.</param>
    /// <param name="total">What they add up to.</param>
    /// <param name="atMost">Whether they may add up to less than the total.</param>
    public Simplex(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double total = 1, bool atMost = false)
        : this(total, Numbers.Finite(lower), upper.ToArray(), atMost) { }

    private Simplex(double total, double[] lower, double[] upper, bool atMost) : base(lower.Length)
    {
        Numbers.RequireOrder(lower, upper);
        (this.lower, this.upper, this.total, this.atMost) = (lower, upper, Numbers.Finite(total), atMost);
        double least = Numbers.Sum(lower), most = Numbers.Sum(upper);
        rounding = 16 * Numbers.Epsilon * (Math.Abs(total) + Vec.Norm1(lower));
        if (least > total + rounding)
        {
            throw Numbers.Refusal(
                least == 0 ? nameof(total) : nameof(lower),
                $"The set is empty: the lower bounds add up to {least:G12}, which is more than the total, {total}.");
        }
        if (!atMost && most < total - rounding)
        {
            throw Numbers.Refusal(
                nameof(upper),
                $"The set is empty: the upper bounds add up to {most:G12}, which is less than the total, {total}.");
        }
        spare = total - least > rounding ? total - least : 0;
        isCapped = lower.Where((floor, i) => upper[i] < floor + spare).Any();
    }

    internal ReadOnlySpan<double> Lower => lower;

    internal ReadOnlySpan<double> Upper => upper;

    internal double Total => total;

    internal bool IsAtMost => atMost;

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        lower.CopyTo(vertex);
        if (isCapped)
        {
            FillCheapestFirst(direction, vertex);
            return;
        }
        var cheapest = TensorPrimitives.IndexOfMin(direction);
        if (!atMost || direction[cheapest] < 0)
            vertex[cheapest] += spare;
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        for (var i = 0; i < Dimension; i++)
            yield return Limit.OfVariable(i, point.Span[i], lower[i], upper[i], Math.Min(upper[i] - lower[i], spare));
        var least = atMost ? double.NegativeInfinity : total;
        yield return new("the total", Numbers.Sum(point.Span), least, total, Numbers.Scale(Math.Max(spare, total)));
    }

    internal override Shape CreateShape()
    {
        var (least, most) = Extremes();
        return new SimplexShape(MinimizeLinear, Bounds.Stretched(least, most), total, atMost);
    }

    private void FillCheapestFirst(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        var costs = ArrayPool<double>.Shared.Rent(Dimension);
        var order = ArrayPool<int>.Shared.Rent(Dimension);
        for (var i = 0; i < Dimension; i++)
            (costs[i], order[i]) = (direction[i], i);
        Array.Sort(costs, order, 0, Dimension);
        var left = spare;
        for (var rank = 0; rank < Dimension && left > rounding && (!atMost || costs[rank] < 0); rank++)
        {
            var i = order[rank];
            vertex[i] = Math.Min(upper[i], lower[i] + left);
            left -= upper[i] - lower[i];
        }
        ArrayPool<double>.Shared.Return(costs);
        ArrayPool<int>.Shared.Return(order);
    }

    /// <summary>The bounds that each variable really reaches, given the total and the bounds of the others.</summary>
    private (double[] Least, double[] Most) Extremes()
    {
        var most = new double[Dimension];
        for (var i = 0; i < Dimension; i++)
            most[i] = Math.Min(upper[i], lower[i] + spare);
        var excess = Numbers.Sum(most) - total;
        if (atMost || excess >= spare - rounding)
            return (lower, most);
        if (excess <= rounding)
            return (most, most);
        return ([.. lower.Select((floor, i) => most[i] - excess > floor + rounding ? most[i] - excess : floor)], most);
    }
}
