using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Predicts the objectives, and the limits that are near, from some observations. The responses of those are the value
/// and then each output.
/// </summary>
internal sealed class FrontModel(Leg leg)
{
    // A front's calls lie along it and move it together, so a model of them gains with far more numbers than one of
    // scattered calls does. With more than these a call would cost tens of milliseconds.
    private const int MostNumbers = 200;

    // Beyond so many limits, those that were broken least often are left out.
    private const int MostLimits = 8;

    // The difference of two such numbers, and a prediction far beyond them, is still finite.
    private const double Largest = 1e280;

    private readonly Regressor?[] regressors = new Regressor?[1 + leg.Context.OutputCount];
    private int[] modelled = [];

    public Features Features { get; } = new(leg, MostNumbers);

    public Criterion Criterion { get; } = leg.Context.Criterion;

    /// <summary>Those of the criterion that it models.</summary>
    public int[] Limits { get; private set; } = [];

    public Regressor this[Response response] => regressors[response.Index]!;

    public bool Has(Response response) => modelled.Contains(response.Index);

    /// <param name="observations">At least one, and none that has failed.</param>
    /// <param name="lessons">How many steps each kernel takes first.</param>
    /// <param name="isWhole">Whether it is to have every output and limit, for a report.</param>
    public void Fit(Observation[] observations, int lessons, bool isWhole = false)
    {
        double[] Misses(int limit) => Array.ConvertAll(
            observations, each => Criterion.Miss(limit, each.Responses[Criterion.ResponseOf(limit).Index]));
        bool IsGiven(int k) => observations.Any(each => double.IsFinite(each.Responses[k]));
        Limits =
        [
            .. (from limit in Enumerable.Range(0, Criterion.LimitCount)
                let misses = Misses(limit)
                where isWhole || misses.Max() + (misses.Max() - misses.Min()) > 0
                orderby misses.Count(miss => miss > 0) descending
                select limit).Take(isWhole ? int.MaxValue : MostLimits),
        ];
        modelled = isWhole
            ? [.. Enumerable.Range(0, regressors.Length).Where(IsGiven)]
            : [.. Criterion.Objectives.Union(Limits.Select(Criterion.ResponseOf)).Select(response => response.Index)];
        foreach (var k in modelled)
        {
            // A stated error is that of the value alone.
            Observation[] own = [.. observations.Where(each => double.IsFinite(each.Responses[k]))
                .Select(each => k > 0 && each.Weight != 1 ? each with { Weight = 1 } : each)];
            var values = Array.ConvertAll(own, each => Math.Clamp(each.Responses[k], -Largest, Largest));
            (regressors[k] ??= new(Features, leg.Noise.Kind)).Fit(own, values, lessons);
        }
    }

    /// <summary>With NaN for an output that it does not model.</summary>
    public Member Predict(double[] point)
    {
        var (site, outputs) = (Features.Of(point), Numbers.Repeat(double.NaN, regressors.Length - 1));
        foreach (var k in modelled.AsSpan(1))
            outputs[k - 1] = regressors[k]!.Mean(site);
        return Member.Of(new(point, Seed: 0, regressors[0]!.Mean(site), outputs), Criterion);
    }

    /// <summary>That of a weighted sum of responses, at a point that has been predicted.</summary>
    public double[] Gradient(Member at, ReadOnlySpan<(Response Response, double Multiple)> terms)
    {
        var (site, gradient) = (Features.Of(at.Point), new double[Features.Numbers]);
        foreach (var (response, multiple) in terms)
            this[response].AddGradient(site, response.Of(at.Call), multiple, gradient);
        return Features.Pullback(gradient);
    }

    /// <summary>By how much a prediction misses a limit, with so many of its deviations added.</summary>
    public double Miss(Member at, int limit, double deviations)
    {
        var response = Criterion.ResponseOf(limit);
        var margin = deviations * this[response].Deviation(Features.Of(at.Point)).Whole;
        return Criterion.Miss(limit, response.Of(at.Call)) + Math.Min(margin, Criterion.HalfWidth(limit));
    }
}
