using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>A box cut by ⟨units, x⟩ = total, or ≤ total: what a simplex becomes when it is stretched.</summary>
internal sealed class SimplexShape : SingleShape
{
    private readonly double total;
    private readonly bool atMost, isCapped;

    // The units of the variables that are not pinned, scaled to length 1, and the total on the same scale.
    private readonly double[] normal;
    private readonly double level;

    // The most that a step of length 1 in the hull changes one variable.
    private readonly double reach = 1;

    public SimplexShape(LinearMinimizer minimize, Bounds bounds, double total, bool atMost) : base(minimize, bounds)
    {
        (this.total, this.atMost, TakesWeights) = (total, atMost, true);
        normal = bounds.Units is { } units ? [.. units] : Numbers.Repeat(1, Dimension);
        var spare = total - Numbers.Dot(normal, bounds.Lower);
        isCapped = Enumerable.Range(0, Dimension).Any(i => normal[i] * bounds.Range(i) < spare * (1 - 1e-9));
        bounds.ClearPinned(normal);
        if (AffineDimension <= (atMost ? 0 : 1))
        {
            (AffineDimension, Center) = (0, bounds.Upper);
            return;
        }

        double length = Vec.Norm(normal), smallest = normal.Where(unit => unit > 0).Min();
        Vec.Scale(normal, 1 / length, normal);
        level = Vec.Dot(normal, bounds.Lower) + spare / length;
        if (!atMost)
            (AffineDimension, reach) = (AffineDimension - 1, Math.Sqrt(1 - smallest * smallest / (length * length)));
        Widths = (2 * spare / smallest, double.PositiveInfinity);
        Center = DeepestPoint(spare / length);
        Project(Center, weights: [], Center, tolerance: 0);
        InnerRadius = Math.Max(Depth(Center), 0);
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        if (AffineDimension > 0)
        {
            // Without the upper bounds that the total implies, the equation is convex and Newton's method is quickest.
            var upper = isCapped ? new Column(Bounds.Upper) : new Column(double.PositiveInfinity);
            new Knapsack(new(Bounds.Lower), upper, new(Bounds.Units, 1), new(weights, 1), total, atMost)
                .Project(point, nearest);
        }
        Bounds.Clamp(AffineDimension > 0 ? nearest : Center, nearest);
        return true;
    }

    public override void KeepInHull(Span<double> direction)
    {
        if (AffineDimension == 0)
            direction.Clear();
        Bounds.ClearPinned(direction);
        if (!atMost)
            Vec.Move(direction, -Vec.Dot(normal, direction), normal, direction);
    }

    public override double Depth(ReadOnlySpan<double> point) =>
        atMost ? Math.Min(Bounds.Clearance(point), level - Vec.Dot(normal, point)) : Bounds.Clearance(point) / reach;

    /// <summary>The centre of a largest ball: moves all bounds inwards until the box just meets the total.</summary>
    /// <param name="height">The distance from the lowest corner of the box to the plane of the total.</param>
    private double[] DeepestPoint(double height)
    {
        var ranges = Enumerable.Range(0, Dimension).Select(Bounds.Range);
        double tilt = Numbers.Sum(normal), span = Vec.Dot(normal, Bounds.Upper) - Vec.Dot(normal, Bounds.Lower);
        var margin = Math.Min(
            ranges.Where(range => range > 0).Min() / 2,
            atMost ? height / (tilt + 1) : Math.Min(height, span - height) / tilt);
        var left = atMost ? (height - margin * (tilt + 1)) / 2 : height - margin * tilt;
        var share = span > 2 * margin * tilt ? Math.Clamp(left / (span - 2 * margin * tilt), 0, atMost ? 0.5 : 1) : 0;
        double Rise(double range) => range > 0 ? margin + share * (range - 2 * margin) : 0;
        return [.. Bounds.Lower.Zip(ranges, (lower, range) => lower + Rise(range))];
    }
}
