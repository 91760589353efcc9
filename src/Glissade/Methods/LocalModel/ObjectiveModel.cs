using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// A Gaussian process of the objective that high values cannot wreck. It is fitted to rises above a baseline, which are
/// capped, and taken by their logarithm beyond whichever of a few scales is likeliest (Box and Cox, 1964). Both changes
/// keep the order of values and leave the low ones as they are, and both fade as samples average more calls.
/// </summary>
internal sealed class ObjectiveModel(TrustRegionParameters parameters, Noise noise)
{
    // The scales that are tried, as multiples of the smallest.
    private static readonly double[] Scales = [double.PositiveInfinity, 50, 5, 1];

    // Under noise the lowest value is luck, so the baseline is this quantile of the nearer samples.
    private const double BaselineQuantile = 0.1;

    // A scenario's level counts as at most so many typical differences from that of the others.
    private const double MostOffset = 10;

    // A sample is an outlier so many deviations from the model, and so many typical rises from the baseline, which the
    // rarer of two outcomes never is. Each pass lowers the noise, and may show more.
    private const double OutlierDeviations = 3, OutlierRises = 1.8;
    private const int TrimmingPasses = 3;

    // The distance, in radii, within which a sample is at the centre.
    private const double Crowded = 0.05;

    private readonly bool isNoisy = parameters.FirstVariances[(int)Term.White] > 0;
    private double scale = double.PositiveInfinity, baseline;

    public GaussianProcess Process { get; } = new(new Kernel(parameters, noise));

    /// <param name="samples">Nearest first.</param>
    /// <param name="isWarped">Whether to consider logarithms at all.</param>
    public void Fit(Sample[] samples, bool isWarped)
    {
        var near = SampleSet.Nearer(samples);
        double[] values = [.. samples.Select(sample => sample.Results[0])];
        baseline = isNoisy ? values[..near].Order().ElementAt((int)(BaselineQuantile * near)) : values[..near].Min();
        var floors = noise == Noise.Seeded ? LowestOfScenario(samples) : Numbers.Repeat(baseline, values.Length);
        double[] rises = [.. values.Zip(floors, (value, floor) => value - floor)];

        // A search that has converged leaves a crowd at the centre, which says nothing of the rise across the region.
        var crowd = isNoisy ? samples.Count(sample => sample.Square < Crowded * Crowded) : 0;
        var typical =
            Numbers.Scale(Statistics.TypicalRise(rises.Skip(crowd).Take(near)), Statistics.TypicalRise(rises));

        // A rise as large as the spread between scenarios is typical too, though it may be a rare jump within one.
        typical = Math.Max(typical, Statistics.Spread(floors.Distinct(), typical));
        for (var i = 0; i < rises.Length; i++)
        {
            var most = parameters.Cap * typical * Math.Max(samples[i].Square, 1);
            (samples[i].IsCapped, rises[i]) = (rises[i] > most, Math.Clamp(rises[i], -most, most));
        }

        Process.Factorize(samples, rises);
        var offsets = Offsets(floors, typical);
        double[] Warped(double s) => [.. rises.Select((rise, i) => offsets[i] + Warp(rise, s))];
        scale =
            Scales.Take(isWarped ? Scales.Length : 1).Select(multiple => multiple * parameters.StrongestWarp * typical)
            .MinBy(s => Process.Deviance(Warped(s)) + 2 * rises.Sum(rise => Math.Log(1 + Math.Max(rise, 0) / s)));
        var targets = Warped(scale);
        Process.Condition(targets);
        var passes = isNoisy && noise == Noise.Independent ? TrimmingPasses : 0;
        for (var pass = 0; pass < passes && Trim(targets, rises, typical); pass++)
            Process.Condition(targets);
    }

    /// <summary>A value of the objective, on the model's scale.</summary>
    public double ToModel(double value) => Warp(value - baseline, scale);

    /// <summary>A value of the model, in the objective's units.</summary>
    public double FromModel(double rise) =>
        baseline + (rise > 0 && double.IsFinite(scale) ? scale * double.ExpM1(rise / scale) : rise);

    /// <summary>Pulls in the samples that stand alone, far from the model. False if there are none.</summary>
    private bool Trim(double[] targets, double[] rises, double typical)
    {
        var hasTrimmed = false;
        for (var i = 0; i < targets.Length; i++)
        {
            var (residual, deviation) = (Process.Residual(i), Process.Noise / Math.Sqrt(Process.Samples[i].Calls));
            if (Math.Abs(residual) > OutlierDeviations * deviation && Math.Abs(rises[i]) > OutlierRises * typical)
                (targets[i], hasTrimmed) = (targets[i] - residual + Math.CopySign(deviation, residual), true);
        }
        return hasTrimmed;
    }

    private static double Warp(double rise, double scale) =>
        rise > 0 && double.IsFinite(scale) ? scale * Math.Log(1 + rise / scale) : rise;

    private static double[] LowestOfScenario(Sample[] samples)
    {
        var scenarios = samples.ToLookup(sample => sample.Scenario, sample => sample.Results[0]);
        var lowest = scenarios.ToDictionary(scenario => scenario.Key, scenario => scenario.Min());
        return Array.ConvertAll(samples, sample => lowest[sample.Scenario]);
    }

    private double[] Offsets(double[] floors, double typical)
    {
        var (least, middle) = (floors.Min(), floors.Order().ElementAt(floors.Length / 2));
        var most = MostOffset * (typical + Statistics.TypicalRise(floors.Distinct().Select(floor => floor - least)));
        baseline = middle;
        return Array.ConvertAll(floors, floor => Math.Clamp(floor - middle, -most, most));
    }
}
