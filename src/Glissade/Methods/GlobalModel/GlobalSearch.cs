using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Bayesian optimisation over numbers and choices: it calls what an <see cref="Acquisition"/> proposes. Under noise
/// each point gets ever more calls, so a bounded number of observations holds nearly all.
/// </summary>
internal sealed class GlobalSearch
{
    // An observation has the calls that it would take for this share of the model's capacity to hold all so far.
    private const double HeldShare = 0.7;
    private const int MostReplicates = 256;

    // Seeded calls share their scenarios for so many observations.
    private const int PerScenario = 8;

    private readonly Leg leg;
    private readonly SolverContext context;
    private readonly Landscape landscape;
    private readonly Acquisition acquisition;
    private readonly List<double[]> pending = [];
    private (long Number, int Left, int Replicates) scenario = (0, 0, 1);
    private long spent;

    public GlobalSearch(Leg leg)
    {
        (this.leg, context, landscape) = (leg, leg.Context, new(leg));
        acquisition = new(leg, landscape);
        foreach (var call in context.Ledger.Calls)
            Add(call);
    }

    /// <summary>How many the model sees.</summary>
    public int Variables => landscape.Features.Count;

    /// <summary>Takes in a single call that was made elsewhere.</summary>
    public void Add(Call call) => landscape.Add(
        call.Point, context.Criterion.Responses(call.Value, call.Outputs), call.Seed, calls: 1,
        context.Ledger.Weights.Of(call.StandardError));

    /// <summary>Steps for as long as a condition holds and some point is left to call.</summary>
    public IEnumerable<Probes> While(Func<bool> goesOn) => leg.Overlap(OwnSteps(goesOn), () => Call(Propose()));

    /// <summary>The most promising point of those with the least handicap, if any is left to call.</summary>
    public double[]? Best(Func<double[], int> handicap) =>
        acquisition.Propose(count: 1, pending, scenario.Replicates, handicap).FirstOrDefault();

    /// <summary>Calls some points, in the same few scenarios, and takes in the mean at each.</summary>
    /// <param name="points">They may be called. Those that the budget does not allow are left out.</param>
    /// <param name="times">A multiple of the usual number of calls at each, under noise.</param>
    public IEnumerable<Probes> Call(IReadOnlyList<double[]> points, int times = 1)
    {
        if (points.Count == 0)
            yield break;
        if (scenario.Left <= 0 || times > 1)
            scenario = (scenario.Number + 1, times > 1 ? 0 : PerScenario, Replicates(times));
        var (number, _, replicates) = scenario = scenario with { Left = scenario.Left - points.Count };
        var affordable = Math.Min(leg.Remaining, Comparer.CapacityOf(context)) / replicates;
        var (count, calls) = ((int)Math.Clamp(affordable, 1, points.Count), new Points(leg.Domain.Dimension));
        for (var i = 0; i < count * replicates; i++)
        {
            var seeds = leg.Random[-1][leg.Noise.Kind == Noise.Seeded ? number : spent + i % count];
            calls.Add(points[i % count], leg.Noise.IsExact ? 0 : seeds[i / count].Seed);
        }
        spent += calls.Count;
        pending.AddRange(points);
        try
        {
            yield return calls;
        }
        finally
        {
            pending.RemoveAll(points.Contains);
        }
        for (var site = 0; site < count; site++)
        {
            var (means, weight) = MeanAt(calls, site, count);
            landscape.Add(points[site], means, int.MaxValue + number, replicates, weight);
        }
        if (leg.Noise.IsExact)
            leg.Advance(context.Incumbent.Point, context.Incumbent.Value, isCalled: true);
        else if (landscape.HasValues && acquisition.Lowest() is var (answer, value))
            leg.Advance(answer, value, isCalled: true);
    }

    private List<double[]> Propose() => acquisition.Propose(leg.Scheduler.Share, pending, scenario.Replicates);

    private IEnumerable<Probes> OwnSteps(Func<bool> goesOn)
    {
        while (goesOn() && Propose() is [_, ..] points)
        {
            var before = context.Evaluations;
            foreach (var probes in Call(points))
                yield return probes;
            if (context.Evaluations == before)
                yield break;
        }
    }

    private int Replicates(int times)
    {
        var wanted = times * Math.Ceiling((spent + 1) / (HeldShare * Landscape.Capacity));
        return leg.Noise.IsExact ? 1 : (int)Math.Clamp(Math.Min(wanted, leg.Remaining / 2.0), 1, MostReplicates);
    }

    private (double[] Means, double Weight) MeanAt(Points calls, int site, int sites)
    {
        int[] answered =
            [.. Enumerable.Range(0, calls.Count).Where(i => i % sites == site && !double.IsNaN(calls.Values[i]))];
        if (answered.Length == 0)
            return (Numbers.Repeat(double.NaN, 1 + context.Criterion.LimitCount), 1);
        var weights = Array.ConvertAll(answered, i => context.Ledger.Weights.Of(calls.StandardError(i)));
        var values = context.Criterion.Fit is not null && answered.Length > 1
            ? context.PseudoValues(Array.ConvertAll(answered, calls.Residuals))
            : Array.ConvertAll(answered, i => calls.Values[i]);
        var means = Rows.Combine(
            [.. answered.Select((i, k) => context.Criterion.Responses(ValueScale.Clamp(values[k]), calls.Outputs(i)))],
            Vec.Scaled(weights, 1 / weights.Sum()));
        return (means, weights.Average());
    }
}
