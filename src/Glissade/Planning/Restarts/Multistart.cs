using Glissade.Numerics;
using Glissade.Planning.RareLosses;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Makes a local method honest about the whole set. After a first descent, <see cref="OtherStarts"/> get the calls
/// unless there is reason to think that no other valley exists. For an exact objective that reason is a
/// <see cref="ConvexityTest"/>. Under noise there is none, but the first valley keeps needing calls too.
/// </summary>
internal sealed class Multistart
{
    // The scale has changed once the value and the point have shrunk by these factors. Near an optimum at the origin it
    // would change for ever, so it does so only a few times.
    private const double ValueShrinkage = 100, PointShrinkage = 20;
    private const int MostRescalings = 2;

    // Under noise other starts get this share of what is left. Averaging then goes on in a better valley at the second
    // share of the first scale.
    private const double OtherStartsShare = 0.55, LaterScale = 0.4;

    // A plateau counts as the bottom once so many searches have ended on it.
    private const int FewestLevelEnds = 6;

    private readonly Leg first;
    private readonly Method method;
    private readonly SolverContext context;

    public Multistart(Leg first, Method method)
    {
        (this.first, this.method, context) = (first, method, first.Context);
        Descents = new(first, method.Steps);
        (Valleys, RareLosses) = (new(Descents), new(first, method.Steps));
    }

    public Descents Descents { get; }

    public Valleys Valleys { get; }

    public RareLossSearch RareLosses { get; }

    /// <summary>
    /// Whether the best call is a local optimum. No test can show that among steps or on a plateau, where it takes
    /// searches from many starts that have all come down to the same value.
    /// </summary>
    public bool HasConverged => (Descents.IsOptimal && !Descents.HasSteps)
        || (Valleys is { AreAllFound: true, All: [var best, ..] } && best.Rank == Descents.Best && best.Rank.IsFeasible
            && (Descents.IsOptimal || IsLevelBottom));

    private bool IsLevelBottom => Valleys.All[0].Level >= FewestLevelEnds && HasComeDown;

    /// <summary>Whether some feasible call was higher. If no value differs, meeting the limits was the task.</summary>
    private bool HasComeDown => context.Ledger.Held.Where(call => call.Value != Descents.Best.Value).ToList() switch
    {
        [] => !context.IsStartFeasible,
        var others => others.Exists(call => context.Criterion.RankOf(call).IsFeasible),
    };

    /// <summary>Under noise, that of the descent which holds the answer.</summary>
    public Report Report => first.Report;

    /// <summary>A model of residuals leaves out no call, so a rare event is part of their mean already.</summary>
    public IEnumerable<Probes> Steps() =>
        context.Noise.IsExact ? Exact() : context.Criterion.Fit is null ? RareLosses.Watch(Noisy()) : Noisy();

    private IEnumerable<Probes> Exact()
    {
        var rescalings = 0;
        for (var leg = first; ; leg = Descents.NextLeg())
        {
            using var descent = new Descent(leg, method.Steps);
            foreach (var probes in Descents.Lead(descent))
                yield return probes;
            if (HasChangedScale(leg) && ++rescalings <= MostRescalings)
            {
                Descents.Rescale();
                continue;
            }
            var reached = Descents.Reached;
            var needsTest = Descents is { IsTestStale: true, Best.IsFeasible: true, LooksConvex: not false };
            foreach (var probes in needsTest ? Descents.Test() : [])
                yield return probes;
            if (Descents.HasImprovedOn(reached) && Descents.LooksConvex == true)
                continue;
            var lacksBound = Descents is { LooksConvex: true, LowerBound: null };
            foreach (var probes in lacksBound ? method.Certify(Descents.NextLeg()) : [])
                yield return probes;
            if (Descents is { LooksConvex: true, IsOptimal: true })
                yield break;
            using var others = new OtherStarts(Descents, Valleys, descent);
            foreach (var probes in others.Steps())
                yield return probes;
            yield break;
        }
    }

    private IEnumerable<Probes> Noisy()
    {
        var plateau = new Plateau(first, new(Descents));
        foreach (var probes in plateau.Watch(NoisyFrom(first)))
            yield return probes;
        foreach (var probes in plateau.IsLeft ? NoisyFrom(first.FromAnswer()) : [])
            yield return probes;
    }

    private IEnumerable<Probes> NoisyFrom(Leg leg)
    {
        var began = context.Evaluations;
        using (var steps = method.Steps(leg).GetEnumerator())
        {
            while (!leg.Report.HasSettled)
            {
                if (!steps.MoveNext())
                    yield break;
                yield return steps.Current;
            }
            var (others, share) = (new NoisyStarts(Descents, Valleys), (long)(OtherStartsShare * leg.Remaining));
            foreach (var probes in others.Within(leg.Limited(share), cost: context.Evaluations - began))
                yield return probes;
            while (!others.HasMovedAnswer && steps.MoveNext())
                yield return steps.Current;
        }
        foreach (var probes in method.Steps(leg.FromAnswer().Scaled(LaterScale)))
            yield return probes;
    }

    /// <summary>
    /// What was negligible beside the gain may be all that matters: after a start far out in a vast set, or one where
    /// the model breaks down, so that the very first gain is nearly all.
    /// </summary>
    private bool HasChangedScale(Leg from)
    {
        var best = context.Incumbent;
        var firstGain = context.Ledger.Held.FirstOrDefault(call => call.Value < from.ReferenceValue);
        return best.Value != 0 && from.ReferenceValue - best.Value > ValueShrinkage * Math.Abs(best.Value)
            && (from.ReferenceValue > Statistics.BreakdownGap * Math.Abs(firstGain?.Value ?? double.NaN)
                || Vec.Norm(context.ToUser(from.Start)) > PointShrinkage * Vec.Norm(context.ToUser(best.Point)));
    }
}
