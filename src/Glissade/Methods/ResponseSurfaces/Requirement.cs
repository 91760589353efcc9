using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>A response that has to keep to one side. Misses count as shares of the range of its readings.</summary>
/// <param name="Surface">The response.</param>
/// <param name="Miss">By how much a value of it is on the wrong side.</param>
/// <param name="HalfWidth">Half of the way to any limit on its other side.</param>
internal sealed record Requirement(Surface Surface, Func<double, double> Miss, double HalfWidth)
{
    // No point of a list would meet an equality, nor would a prediction, so for each its half-width is at least this.
    private const double LeastOfDraws = 0.02, LeastOfPredictions = 2e-4;

    /// <summary>The most of its half-width that is kept clear for doubt.</summary>
    public double MostMargin { get; init; } = 0.8 * HalfWidth;

    /// <summary>That of a value which was drawn for one of a list of points.</summary>
    public double ExcessOfDraw(double value) => Share(Miss(value), LeastOfDraws);

    /// <summary>That at a point: at the worse end of its interval, or else one standard deviation out.</summary>
    public double Excess(double[] features, bool sure)
    {
        var estimate = Surface.Predict(features);
        var margin = Math.Min(sure ? estimate.Reach : estimate.Deviation, MostMargin);
        return Share(Miss(estimate.Mean) + margin, LeastOfPredictions);
    }

    /// <summary>That at a point, with a factor on the doubt.</summary>
    public double LogChanceOfMeeting(double[] features, double factor)
    {
        var estimate = Surface.Predict(features);
        return estimate.LogChanceWithin(-Miss(estimate.Mean), factor);
    }

    private double Share(double miss, double leastHalfWidth) =>
        (miss - Math.Max(leastHalfWidth * Surface.Range - HalfWidth, 0)) / Numbers.Scale(Surface.Range, miss);
}
