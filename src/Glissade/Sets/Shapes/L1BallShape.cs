using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>A ball of the 1-norm, with a cap on each variable if it is the k-sparse polytope.</summary>
internal sealed class L1BallShape : SingleShape
{
    private readonly double radius, cap;
    private readonly double[] offset;

    public L1BallShape(LinearMinimizer minimize, Bounds bounds, double[] center, double radius, double cap)
        : base(minimize, bounds)
    {
        (Center, this.radius, this.cap, offset) = (center, radius, cap, new double[Dimension]);
        TakesWeights = true;
        Widths = (2 * radius, double.PositiveInfinity);
        InnerRadius = Math.Min(cap, radius / Math.Sqrt(Dimension));
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        Vec.Subtract(point, Center, offset);
        TensorPrimitives.Abs<double>(offset, nearest);
        new Knapsack(new(0), new(cap), new(1), new(weights, 1), radius, atMost: true).Project(nearest, nearest);
        TensorPrimitives.CopySign(nearest, offset, nearest);
        TensorPrimitives.Add(nearest, Center, nearest);
        return true;
    }

    public override double Depth(ReadOnlySpan<double> point)
    {
        Vec.Subtract(point, Center, offset);
        var depth = (radius - Vec.Norm1(offset)) / Math.Sqrt(Dimension);
        return double.IsFinite(cap) ? Math.Min(depth, Bounds.Clearance(point)) : depth;
    }
}
