using Glissade.Methods.GlobalModel;
using Glissade.Numerics;

namespace Glissade.Methods.Fronts;

/// <summary>
/// A Gaussian process of one response, in that response's units. It keeps its kernel from fit to fit. Values far from
/// the usual ones are taken by their logarithm, so that a few huge ones cannot wreck it.
/// </summary>
internal sealed class Regressor(Features features, Noise noise)
{
    // The scale is straight over so many times the range of the values between these quantiles, and twice that under
    // noise, where a bend would bias the mean. No value counts as more than the last number of such ranges.
    private const double StraightRanges = 3, Tail = 0.15, MostRanges = 30;

    private readonly MixedProcess process = new(new(features, noise));
    private MixedProcess.Response[] response = [];
    private double center, unit;

    /// <summary>The size of a usual difference.</summary>
    public double Range { get; private set; }

    /// <param name="observations">At least one.</param>
    /// <param name="values">One for each.</param>
    /// <param name="lessons">How many steps its kernel takes first.</param>
    public void Fit(Observation[] observations, double[] values, int lessons)
    {
        // The first lesson is taken from the fit before, which saves a factorisation.
        var firstLesson = Range > 0 ? 1 : 0;
        center = Statistics.Median(values);
        Range = Statistics.Quantile(values, 1 - Tail) - Statistics.Quantile(values, Tail);
        Range = Range > 0 ? Range : values.Max(value => Math.Abs(value - center));
        unit = (noise == Noise.None ? 1 : 2) * StraightRanges * Range;
        var scaled = Array.ConvertAll(
            values, value => Range > 0 ? Math.Asinh(Math.Clamp((value - center) / unit, -MostRanges, MostRanges)) : 0);
        for (var lesson = firstLesson; ; lesson++)
        {
            if (lesson > 0)
                process.Learn(response);
            process.Factorize(observations);
            response = [process.Condition(scaled)];
            if (lesson >= lessons || Range == 0)
                return;
        }
    }

    public double Mean(double[] site) => center + unit * Math.Sinh(Bounded(process.Mean(site, response[0])));

    /// <summary>The doubt about that mean, and the part of it that differs from point to point.</summary>
    public (double Whole, double Relative) Deviation(double[] site)
    {
        Span<double> mean = [0];
        var (whole, relative) = process.Predict(site, response, mean);
        var factor = unit * response[0].Amplitude * Math.Cosh(Bounded(mean[0]));
        return (factor * whole, factor * relative);
    }

    /// <summary>Adds a multiple of the gradient, where the mean is as given.</summary>
    public void AddGradient(double[] site, double mean, double multiple, double[] gradient) =>
        process.AddGradient(site, response[0], multiple * double.Hypot(unit, mean - center), gradient);

    private static double Bounded(double scaled) => Math.Clamp(scaled, -MostRanges, MostRanges);
}
