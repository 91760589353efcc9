using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// A model of the objective that high values cannot wreck. It is fitted to rises above a baseline, which are
/// capped, and taken by their logarithm beyond whichever of a few scales is likeliest (Box and Cox, 1964). Both changes
/// keep the order of values and leave the low ones as they are, and both fade as samples average more calls.
/// </summary>
internal sealed class ValueModel(GaussianProcess process, TrustRegionParameters parameters, Noise noise)
    : ObjectiveModel(process)
{
    // The scales that are tried, as multiples of the smallest.
    private static readonly double[] Scales = [double.PositiveInfinity, 50, 5, 1];

    // Under noise the lowest value is luck, so the baseline is this quantile of the nearer samples.
    private const double BaselineQuantile = 0.1;

    // A scenario's level counts as at most so many typical differences from that of the others.
    private const double MostOffset = 10;

    // A sample is an outlier if surely off the model, and so many typical rises from the baseline, which the rarer
    // of two outcomes never is. Each pass lowers the noise, and may show more.
    private const double OutlierRises = 1.8;
    private const int TrimmingPasses = 3;

    private readonly bool isNoisy = process.Kernel.IsNoisy;
    private double scale = double.PositiveInfinity, baseline, typical;
    private double[] rises = [], offsets = [];

    /// <summary>The capped rises.</summary>
    public override double[] Changes(Sample[] samples)
    {
        var near = SampleSet.Nearer(samples);
        rises = Array.ConvertAll(samples, sample => sample.Results[0]);
        baseline = isNoisy
            ? rises[..near].Order().ElementAt((int)(BaselineQuantile * near))
            : TensorPrimitives.Min(rises.AsSpan(0, near));
        var floors = noise == Noise.Seeded ? LowestOfScenario(samples) : Numbers.Repeat(baseline, rises.Length);
        Vec.Subtract(rises, floors, rises);

        typical = Statistics.TypicalRise(rises.AsSpan(0, near));
        typical = typical > 0 ? typical : Numbers.Scale(Statistics.TypicalRise(rises));
        offsets = noise == Noise.Seeded ? Offsets(floors) : new double[rises.Length];
        for (var i = 0; i < rises.Length; i++)
        {
            var most = parameters.Cap * typical * Math.Max(samples[i].Square, 1);
            (samples[i].IsCapped, rises[i]) = (rises[i] > most, Math.Clamp(rises[i], -most, most));
        }
        return rises;
    }

    public override void Condition(bool isWarped)
    {
        var (least, targets) = (double.PositiveInfinity, new double[rises.Length]);
        Span<double> warped = stackalloc double[rises.Length];
        foreach (var multiple in Scales.AsSpan(0, isWarped ? Scales.Length : 1))
        {
            var (s, jacobian) = (multiple * parameters.StrongestWarp * typical, 0.0);
            for (var i = 0; i < rises.Length; i++)
            {
                var rise = Warp(rises[i], s);
                (warped[i], jacobian) = (offsets[i] + rise, jacobian + Math.Max(rise, 0) / s);
            }
            var deviance = Process.Deviance(warped) + 2 * jacobian;
            if (!(deviance < least) && multiple != Scales[0])
                continue;
            (least, scale) = (deviance, s);
            warped.CopyTo(targets);
        }
        Posterior.Condition(targets);
        for (var pass = 0; isNoisy && noise == Noise.Independent && pass < TrimmingPasses && Trim(targets); pass++)
            Posterior.Condition(targets);
    }

    public override double Mean(double[] covariances) => Posterior.Mean(covariances);

    public override Linearization Linearize(Expansion expansion) => new(expansion.Gradient(Posterior.Weights));

    public override double ToModel(double value) => Warp(value - baseline, scale);

    public override double FromModel(double mean) =>
        baseline + (mean > 0 && double.IsFinite(scale) ? scale * double.ExpM1(mean / scale) : mean);

    /// <summary>Pulls in the samples that stand alone, far from the model. False if there are none.</summary>
    private bool Trim(double[] targets)
    {
        var hasTrimmed = false;
        for (var i = 0; i < targets.Length; i++)
        {
            var (residual, deviation) = (Posterior.Residual(i), Posterior.Noise * Process.Samples[i].Error);
            if (Math.Abs(residual) > Significance.Sure * deviation && Math.Abs(rises[i]) > OutlierRises * typical)
                (targets[i], hasTrimmed) = (targets[i] - residual + Math.CopySign(deviation, residual), true);
        }
        return hasTrimmed;
    }

    private static double Warp(double rise, double scale) =>
        rise > 0 && double.IsFinite(scale) ? scale * Math.Log(1 + rise / scale) : rise;

    private static double[] LowestOfScenario(Sample[] samples)
    {
        Dictionary<long, double> lowest = new(samples.Length);
        foreach (var sample in samples)
        {
            var (scenario, value) = (sample.Scenario, sample.Results[0]);
            lowest[scenario] = Math.Min(lowest.GetValueOrDefault(scenario, value), value);
        }
        return Array.ConvertAll(samples, sample => lowest[sample.Scenario]);
    }

    /// <summary>A rise as large as the spread between scenarios is typical, if only as a rare jump.</summary>
    private double[] Offsets(double[] floors)
    {
        double[] sorted = [.. floors];
        Array.Sort(sorted);
        double[] levels = [.. sorted.Where((floor, i) => i == 0 || floor > sorted[i - 1])];
        Vec.Subtract(levels, Numbers.Repeat(sorted[0], levels.Length), levels);
        (baseline, typical) = (sorted[sorted.Length / 2], Math.Max(typical, Statistics.Spread(levels, typical)));
        var most = MostOffset * (typical + Statistics.TypicalRise(levels.AsSpan()));
        return Array.ConvertAll(floors, floor => Math.Clamp(floor - baseline, -most, most));
    }
}
