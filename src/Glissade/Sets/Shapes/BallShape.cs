using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>A round ball: that of a p-norm with 1 &lt; p &lt; ∞.</summary>
internal sealed class BallShape : SingleShape
{
    private readonly double p, radius;
    private readonly double[] offset;

    public BallShape(LinearMinimizer minimize, Bounds bounds, double[] center, double p, double radius)
        : base(minimize, bounds)
    {
        (Center, this.p, this.radius, offset) = (center, p, radius, new double[Dimension]);
        var corner = Math.Pow(Dimension, 0.5 - 1 / p);
        Widths = (2 * radius * Math.Pow(Dimension, 1 - 1 / p), 2 * radius * Math.Max(corner, 1));
        InnerRadius = radius * Math.Min(corner, 1);
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        Vec.Subtract(point, Center, offset);
        var norm = LpBall.Norm(offset, p);
        if (norm <= radius)
        {
            point.CopyTo(nearest);
        }
        else if (p == 2)
        {
            Vec.Move(Center, radius / norm, offset, nearest);
        }
        else
        {
            Vec.Scale(offset, 1 / radius, offset);
            UnitSphere.Project(offset, p, nearest);
            Vec.Move(Center, radius, nearest, nearest);
        }
        return true;
    }

    public override double Depth(ReadOnlySpan<double> point)
    {
        Vec.Subtract(point, Center, offset);
        return InnerRadius * (1 - LpBall.Norm(offset, p) / radius);
    }
}
