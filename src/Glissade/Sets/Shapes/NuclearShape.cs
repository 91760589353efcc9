using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>The nuclear ball: a ball of the 1-norm in the singular values.</summary>
internal sealed class NuclearShape : SingleShape
{
    private readonly Svd svd;
    private readonly double radius;
    private readonly double[] kept;

    public NuclearShape(LinearMinimizer minimize, int rows, int columns, double radius)
        : base(minimize, Bounds.Around(new double[rows * columns], radius))
    {
        (svd, this.radius, Center) = (new(rows, columns), radius, new double[Dimension]);
        kept = new double[svd.Values.Length];
        Widths = (double.PositiveInfinity, 2 * radius);
        InnerRadius = radius / Math.Sqrt(kept.Length);
    }

    public override bool KnowsOutside => false;

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        if (LpBall.Norm(point, 2) <= InnerRadius || svd.NuclearNorm(point) <= radius)
        {
            point.CopyTo(nearest);
            return true;
        }
        Knapsack.OntoSimplex(svd.Values, radius, kept);
        svd.Compose(kept, nearest);
        return true;
    }

    public override double Clearance(ReadOnlySpan<double> point) => Bounds.Clearance(point);

    public override double Depth(ReadOnlySpan<double> point) =>
        (radius - svd.NuclearNorm(point)) / Math.Sqrt(kept.Length);
}
