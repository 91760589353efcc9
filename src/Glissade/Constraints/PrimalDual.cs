using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>
/// Limits on outputs for a method that only compares the calls of one iteration, exact or noisy. It is given the
/// Lagrangian f + Σ wg, with w = max(0, λ + ρĝ): the slope of an augmented Lagrangian at ĝ, the mean of g over the last
/// iteration. Being linear in the noise of the calls, that has no bias. After each iteration λ takes a step along ĝ.
/// </summary>
internal sealed class PrimalDual
{
    // At iteration k the penalty is as steep as the objective at this share of the leg's diameter, over √k, beyond a
    // limit. It gets no steeper farther out.
    private const double PenaltyDistance = 0.4;

    // It is also this many times as steep as the multiplier, which can so grow geometrically, up to the second factor.
    private const double PenaltyPerMultiplier = 1.5, MostMultiplier = 1e6;

    // λ takes 1/(k₀ + t) of the penalty's slope. t counts the changes of ĝ's sign (Kesten, 1958), so that steps shrink
    // only once the limit is found, and a small share of the other iterations.
    private const double DualDelay = 5, ShareWithoutTurn = 0.05;

    // A method that sums gradients would never forget one from a steep wall, so none counts as more than so many times
    // its usual length. Usual is over the last thirty batches or so.
    private const double MostSurge = 1.2, SlopeMemory = 0.97;

    // Under noise it aims so many standard errors of the run's mean of g inside each limit.
    private const double SafetyErrors = 0.7;

    // The bias of wide probes is a mean over about the last third of the run.
    private const double BiasRate = 3;

    // An exact run calls its iterate, and restores it, whenever its calls have grown by this factor.
    private const double RestorationGrowth = 1.25;

    private readonly Leg leg;
    private readonly SolverContext context;
    private readonly Criterion criterion;
    private readonly Slopes slopes;
    private readonly Restoration restoration;
    private readonly Points single;
    private readonly double[] multipliers, weights, levels, biases, turns;
    private readonly Moments[] readings;
    private Moments values;
    private long k, restoredAt;
    private int seed;
    private bool isWide;

    private PrimalDual(Leg leg)
    {
        (this.leg, context, criterion) = (leg, leg.Context, leg.Context.Criterion);
        (slopes, restoration, single) = (new(context, SlopeMemory), new(context), new(context.Domain.Dimension));
        (multipliers, weights, levels, biases, turns) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        readings = new Moments[criterion.LimitCount];

        double[] Zeros() => new double[criterion.LimitCount];
    }

    public static IEnumerable<Probes> Steps(Leg leg, Searcher searcher) => new PrimalDual(leg).Run(searcher);

    private IEnumerable<Probes> Run(Searcher searcher)
    {
        var (inner, iterations) = (leg.Inner(), 0L);
        if (leg.Noise.IsExact && context.Ledger.Find(leg.Start) is { } start)
            restoration.Observe(start);
        foreach (var probes in inner.Through(ToLagrangian, searcher))
        {
            if (inner.Report.Iterations > iterations && values.Count > 0)
            {
                (iterations, k) = (inner.Report.Iterations, k + 1);
                leg.Advance(inner.Report.Answer, values.Mean);
                foreach (var calls in leg.Noise.IsExact ? Restore(probes.Count) : MeasureBias())
                    yield return calls;
                UpdateWeights();
            }
            yield return probes;
        }
    }

    private IEnumerable<Probes> ToLagrangian(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            yield return probes;
            Read(probes);
        }
    }

    private void Read(Probes probes)
    {
        slopes.Observe(probes);
        if (leg.Noise.IsExact)
            restoration.Observe(probes);
        if (probes.Count > 1)
        {
            (values, seed, isWide) = (Moments.Of(probes.Values), probes.Seed(0), !probes.IsStencil);
            Array.Clear(readings);
        }
        for (var i = 0; i < probes.Count; i++)
        {
            for (var j = 0; j < criterion.LimitCount; j++)
            {
                var excess = criterion.Excess(j, probes.Outputs(i));
                if (probes.Count > 1)
                    readings[j].Add(excess);
                probes.Values[i] += weights[j] * Math.Min(MostSurge / slopes.Surge(j), 1) * excess;
            }
        }
    }

    /// <summary>The mean of a curved output over wide probes is not its value at the answer.</summary>
    private IEnumerable<Probes> MeasureBias()
    {
        if (!isWide)
            yield break;
        yield return single.Clear().Add(leg.Report.Answer, seed);
        var share = BiasRate / (k + DualDelay);
        for (var j = 0; j < criterion.LimitCount && !double.IsNaN(single.Values[0]); j++)
            biases[j] = double.Lerp(biases[j], criterion.Excess(j, single.Outputs(0)) - readings[j].Mean, share);
    }

    private IEnumerable<Probes> Restore(int nextCalls)
    {
        var isLast = leg.Remaining <= 2 * nextCalls + Restoration.MostCalls;
        if (!isLast && context.Evaluations < RestorationGrowth * restoredAt)
            yield break;
        restoredAt = context.Evaluations;
        yield return single.Clear().Add(leg.Report.Answer, seed);
        restoration.Observe(single);
        if (double.IsNaN(single.Values[0]))
            yield break;
        foreach (var probes in restoration.From(single.CallAt(0, leg.Start.Length)))
            yield return probes;
    }

    private void UpdateWeights()
    {
        var variance = Math.Pow(leg.Noise.Level, 2);
        for (var j = 0; j < criterion.LimitCount; j++)
        {
            var noise = leg.Noise.LevelOf(j + 1);
            var level = readings[j].Mean + biases[j] + SafetyErrors * noise / Math.Sqrt(k);
            (turns[j], levels[j]) = (turns[j] + (level * levels[j] < 0 ? 1 : ShareWithoutTurn), level);

            // At an optimum with one active limit, the multiplier is the ratio of the two slopes.
            var slope = Numbers.Scale(Math.Max(slopes.Of(j), Math.Abs(level) / leg.Domain.Diameter()));
            var ratio = slopes.Objective / slope;
            var multiplier = k == 1 ? ratio : multipliers[j];
            var steepest = Math.Max(ratio, PenaltyPerMultiplier * multiplier);
            var width = slope * PenaltyDistance * leg.Diameter / Math.Sqrt(k) + noise;
            var penalty = steepest * Math.Clamp(level / width, -1, 1);
            weights[j] = Math.Max(multiplier + penalty, 0);
            multipliers[j] = Math.Clamp(multiplier + penalty / (DualDelay + turns[j]), 0, MostMultiplier * ratio);
            variance += Math.Pow(steepest * noise, 2);
        }
        values = default;

        // The method sizes wide probes by the noise in what it is given.
        if (isWide && leg.Noise.IsNoisy)
            leg.Noise.Jitter = Math.Sqrt(variance);
    }
}
