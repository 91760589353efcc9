using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>A response that has to keep to one side.</summary>
/// <param name="Surface">The response.</param>
/// <param name="Miss">By how much a value of it is on the wrong side.</param>
/// <param name="HalfWidth">Half of the way to any limit on its other side.</param>
internal sealed record Requirement(Surface Surface, Func<double, double> Miss, double HalfWidth)
{
    // Between two limits, doubt takes at most this share of the room.
    private const double MostMarginShare = 0.8;

    /// <summary>The miss of a value, as a share of the readings' range.</summary>
    public double Share(double value, double margin = 0) =>
        (Miss(value) + margin) / Numbers.Scale(Surface.Range, Miss(value));

    /// <summary>That at a point: at the worse end of its interval, or else one standard deviation out.</summary>
    public double Excess(double[] features, bool sure)
    {
        var estimate = Surface.Predict(features);
        return Share(estimate.Mean, Math.Min(sure ? estimate.Reach : estimate.Deviation, MostMarginShare * HalfWidth));
    }
}
