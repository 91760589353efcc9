namespace Glissade.Sets.Shapes;

/// <summary>A set that fills its bounds.</summary>
internal sealed class BoxShape : SingleShape
{
    public BoxShape(LinearMinimizer minimize, Bounds bounds) : base(minimize, bounds)
    {
        (Center, TakesWeights) = (bounds.Middle(), true);
        InnerRadius = AffineDimension > 0 ? Depth(Center) : 0;
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        Bounds.Clamp(point, nearest);
        return true;
    }

    public override double Depth(ReadOnlySpan<double> point) => Bounds.Clearance(point);
}
