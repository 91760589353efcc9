using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Makes observations for a model. Under noise each point gets ever more calls, so a bounded number of observations
/// holds nearly all.
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="responses">What the model takes of a call's value and outputs.</param>
internal sealed class Replicator(Leg leg, Func<double, ReadOnlySpan<double>, double[]> responses)
{
    // An observation has the calls that it would take for this share of the model's capacity to hold all so far.
    private const double HeldShare = 0.7;
    private const int MostReplicates = 256;

    // Seeded calls share their scenarios for so many observations.
    private const int PerScenario = 8;

    private readonly SolverContext context = leg.Context;
    private (long Number, int Left, int Replicates) scenario = (0, 0, 1);

    /// <summary>Takes in the mean of some calls at a point. It begins with NaN if all have failed.</summary>
    public delegate void Observer(double[] point, double[] means, long scenario, int calls, double weight);

    /// <summary>How many calls the latest points have had.</summary>
    public int Replicates => scenario.Replicates;

    public long Spent { get; private set; }

    /// <summary>Calls some points, in the same few scenarios.</summary>
    /// <param name="points">They may be called. Those that the budget does not allow are left out.</param>
    /// <param name="observe">Gets each of the others.</param>
    /// <param name="times">A multiple of the usual number of calls at each, under noise.</param>
    public IEnumerable<Probes> Call(IReadOnlyList<double[]> points, Observer observe, int times = 1)
    {
        if (points.Count == 0)
            yield break;
        if (scenario.Left <= 0 || times > 1)
            scenario = (scenario.Number + 1, times > 1 ? 0 : PerScenario, Wanted(times));
        var (number, _, replicates) = scenario = scenario with { Left = scenario.Left - points.Count };
        var affordable = Math.Min(leg.Remaining, Comparer.CapacityOf(context)) / replicates;
        var (count, calls) = ((int)Math.Clamp(affordable, 1, points.Count), new Points(leg.Domain.Dimension));
        for (var i = 0; i < count * replicates; i++)
        {
            var seeds = leg.Random[-1][leg.Noise.Kind == Noise.Seeded ? number : Spent + i % count];
            calls.Add(points[i % count], leg.Noise.IsExact ? 0 : seeds[i / count].Seed);
        }
        Spent += calls.Count;
        yield return calls;
        for (var site = 0; site < count; site++)
        {
            var (means, weight) = MeanAt(calls, site, count);
            observe(points[site], means, int.MaxValue + number, replicates, weight);
        }
    }

    private int Wanted(int times)
    {
        var wanted = times * Math.Ceiling((Spent + 1) / (HeldShare * Landscape.Capacity));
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
            [.. answered.Select((i, k) => responses(ValueScale.Clamp(values[k]), calls.Outputs(i)))],
            Vec.Scaled(weights, 1 / weights.Sum()));
        return (means, weights.Average());
    }
}
