namespace Glissade;

/// <summary>A set that fills its bounds.</summary>
internal sealed class BoxShape : Shape
{
    public BoxShape(LinearMinimizer minimize, Bounds bounds) : base(minimize, bounds)
    {
        Center = bounds.Middle();
        InnerRadius = Freedom > 0 ? Depth(Center) : 0;
    }

    public override bool TakesWeights => true;

    public override void Project(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest) =>
        Bounds.Clamp(point, nearest);

    public override double Depth(ReadOnlySpan<double> point) => Bounds.Clearance(point);
}
