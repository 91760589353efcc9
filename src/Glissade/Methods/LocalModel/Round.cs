using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>Calls some points in the same few scenarios, and gives the model the mean at each.</summary>
internal sealed class Round(Leg leg)
{
    // Within a mean of R calls, a deviation counts as at most this multiple of R^¼ typical ones. So the cap fades as
    // the run goes on, but more slowly than the noise does.
    private const double Cap = 4;

    // A jump as large as the spread between scenarios is no outlier. A round may miss that, so the last ones count too.
    private const double SpreadMemory = 0.9;

    // Noise changes with the region, so the measure of it keeps this share from one round to the next. It is
    // trusted from so many degrees of freedom on.
    private const double NoiseMemory = 0.7, TrustedDegrees = 10;

    private readonly JumpLocator jumps = new(leg);
    private readonly bool isSeeded = leg.Noise.Kind == Glissade.Noise.Seeded;
    private long number;

    // The calls that are being read. In a wide run others are out meanwhile.
    private Points calls = new(leg.Domain.Dimension);
    private int sites, replicates;
    private readonly double[] variances = new double[1 + leg.Context.Criterion.LimitCount];
    private double spread, degrees;

    public int Replicates { get; private set; } = 1;

    /// <summary>The noise that replicates show in the value, and then in each limit; 0 if it is unknown.</summary>
    public double[] Noise => Array.ConvertAll(variances, each => degrees > TrustedDegrees ? Math.Sqrt(each) : 0);

    /// <summary>The sample at the first of the latest points, unless all calls there failed.</summary>
    public Sample? First { get; private set; }

    /// <summary>The share of the latest calls that gave a value.</summary>
    public double Answered => Moments.Of(calls.Values).Count / (double)calls.Count;

    private FitCriterion? Fit => leg.Fit;

    /// <summary>Turns to new scenarios. If a failure costs a whole sample, so few that most have none.</summary>
    public void Begin(int count)
    {
        if (isSeeded && leg.Context is { Scheduler.IsWide: true, Failures: > 0 } context)
            count = (int)Math.Clamp(context.Evaluations / (2 * context.Failures), 1, count);
        (number, Replicates) = (number + 1, count);
    }

    public IEnumerable<Probes> Call(Surrogate model, List<double[]> points)
    {
        // The first round of a run shares the scenario of the start, and of the calls that found the noise.
        int? first = number == 1 && Replicates == 1 ? leg.Context.Ledger.Find(leg.Start)?.Seed : null;
        var count = (int)Math.Clamp(leg.Remaining / Replicates, 1, points.Count);
        // A single call's scenario goes by its seed, which may be any int.
        var scenario = isSeeded && first is { } seed ? seed : int.MaxValue + number;
        var asked = new Points(leg.Domain.Dimension);
        for (var i = 0; i < Replicates * count; i++)
            asked.Add(points[i % count], first ?? leg.Random[number][i / count].Seed);
        yield return asked;
        foreach (var probes in isSeeded ? jumps.Examine(asked) : [])
            yield return probes;
        (calls, sites, replicates) = (asked, count, asked.Count / count);

        var values = replicates == 1 ? [.. calls.Values] : Fit is null ? Capped([.. calls.Values]) : Jackknifed();
        var weights = Weights();
        values = leg.Context.Ledger.Weights.AreInUse
            ? BySite(site => CallWeights.PseudoValues(AtSite(site, i => values[i]), AtSite(site, i => weights[i])))
            : values;

        // Within a shared scenario the noise may be rare jumps, which a few replicates would miss.
        var showsNoise = sites > 1 || (leg.Scheduler.IsWide && !values.Contains(double.NaN));
        if (replicates > 1 && showsNoise && !isSeeded)
            MeasureNoise(values);
        First = null;
        for (var site = 0; site < sites; site++)
        {
            if (Moments.Of(AtSite(site, i => values[i])) is not { Count: > 0 } mean)
                continue;

            // Without one of its scenarios, a mean is off by what that one differs from the others.
            if (isSeeded && mean.Count < replicates && leg.Scheduler.IsWide)
                continue;
            double[] outputs =
                [.. Enumerable.Range(0, calls.OutputCount)
                    .Select(k => Moments.Of(AtSite(site, i => calls.Outputs(i)[k])).Mean)];
            var residuals = FitCriterion.Mean(AtSite(site, calls.Residuals));
            var weight = Numbers.Sum(AtSite(site, i => double.IsNaN(values[i]) ? 0 : weights[i]));
            var sample =
                model.Add(new(points[site], Seed: 0, mean.Mean, outputs) { Residuals = residuals }, scenario, weight);
            First = site == 0 ? sample : First;
        }
    }

    private void MeasureNoise(double[] values)
    {
        var freedom = (replicates - 1.0) * Math.Max(sites - 1, 1);
        degrees = NoiseMemory * degrees + freedom;
        for (var j = 0; j < variances.Length; j++)
        {
            var variance =
                Interaction(j == 0 ? i => values[i] : i => leg.Context.Criterion.Excess(j - 1, calls.Outputs(i)));
            variances[j] = double.Lerp(variances[j], variance, freedom / degrees);
        }
    }

    /// <summary>The variance that is left once each site and each scenario has its own mean.</summary>
    private double Interaction(Func<int, double> result)
    {
        if (sites == 1)
            return Moments.Of(AtSite(0, result)).Variance;
        double[] means = [.. Enumerable.Range(0, sites).Select(site => Moments.Of(AtSite(site, result)).Mean)];
        var deviations = Enumerable.Range(0, calls.Count).Select(i => result(i) - means[i % sites]);
        return deviations.Chunk(sites).Sum(scenario => Moments.Of(scenario).Variance) / (replicates - 1);
    }

    private T[] AtSite<T>(int site, Func<int, T> result) =>
        [.. Enumerable.Range(0, replicates).Select(replicate => result(replicate * sites + site))];

    /// <summary>For each call, a number from a list for its site.</summary>
    private double[] BySite(Func<int, double[]> numbers)
    {
        double[][] atSites = [.. Enumerable.Range(0, sites).Select(numbers)];
        return [.. Enumerable.Range(0, calls.Count).Select(i => atSites[i % sites][i / sites])];
    }

    private double[] Jackknifed() => BySite(site => leg.Context.PseudoValues(AtSite(site, calls.Residuals)));

    /// <summary>The calls of a shared scenario count alike, or it would no longer cancel between their sites.</summary>
    private double[] Weights()
    {
        var weights = new double[calls.Count];
        for (var i = 0; i < weights.Length; i++)
            weights[i] = leg.Context.Ledger.Weights.Of(calls.StandardError(i));
        for (var first = 0; isSeeded && first < weights.Length; first += sites)
            Array.Fill(weights, TensorPrimitives.Min<double>(weights.AsSpan(first, sites)), first, sites);
        return weights;
    }

    /// <summary>Deviations are from a shared scenario's lowest call, or else from the median at their point.</summary>
    private double[] Capped(double[] values)
    {
        double[] floors = isSeeded
            ? [.. values.Chunk(sites).Select(scenario => Statistics.Quantile(scenario, 0))]
            : [.. Enumerable.Range(0, sites).Select(site => Statistics.LowMedian(AtSite(site, i => values[i])))];
        double Floor(int i) => floors[isSeeded ? i / sites : i % sites];
        var typical = Statistics.TypicalRise(values.Select((value, i) => Math.Abs(value - Floor(i))));
        spread = isSeeded ? Math.Max(SpreadMemory * spread, Statistics.Spread(floors, typical)) : 0;
        var most = Cap * Math.Pow(replicates, 0.25) * Math.Max(typical, spread);
        double Clamped(double value, int i) => Math.Clamp(value, Floor(i) - most, Floor(i) + most);
        return most > 0 ? [.. values.Select(Clamped)] : values;
    }
}
