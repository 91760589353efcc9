using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Spends the rest of the budget on an exact objective that is not convex. Turns go to each <see cref="Explorer"/> and
/// a descent from what it finds, or to the best descent so far, by what each has paid.
/// </summary>
/// <param name="descents">What the first descent has shown.</param>
/// <param name="valleys">Gets the ends of all.</param>
/// <param name="first">That descent, which may be paused.</param>
internal sealed class OtherStarts(Descents descents, Valleys valleys, Descent first) : IDisposable
{
    // The best descent gets turns of so many windows, and this weight beside an explorer's.
    private const double PolishWindows = 3, PolishWeight = 0.7;

    // It is finished before anything else in this last share of the budget.
    private const double LateShare = 0.2;

    // While the best point has not passed the test of optimality, it gets another descent as the calls grow so much.
    private const int RetryGrowth = 2;

    // A call that happens to beat the best descent gets one of its own, at this share of the scale.
    private const double LuckyScale = 0.5;

    // A trial ends once it is far behind. It has shown a valley if its last gains were this share of their tolerance.
    private const double SettledShare = 0.01;

    // Among few whole points nothing may be left to call, as so many turns in a row that need no call show.
    private const int MostIdleTurns = 20;

    private readonly SolverContext context = descents.Context;

    // The first turns go in this order. An open set has no middle, and what is most in doubt there is the start's size.
    private readonly Explorer[] explorers = descents.Context.Domain.IsTruncated
        ? [new FarStarts(descents), new Hops()]
        : [new Trends(), new Hops(), new FarStarts(descents)];

    private readonly Account polishing = new(PolishWeight);
    private Descent best = first;
    private long retryAt;
    private bool isPolishPaying;

    private bool IsLate => context.Remaining < LateShare * context.Budget;

    private bool IsUnpolished => !best.HasEnded || (!descents.IsOptimal && context.Evaluations >= retryAt);

    /// <summary>The problem may prove convex after all, if the first descent was paused short of the limits.</summary>
    private bool HasOneValley => valleys is { AreAllFound: true, All.Count: 1 }
        || (descents.LooksConvex == true && !valleys.All.Skip(1).Any(valley => valley.IsSettled));

    private bool IsTestDue => descents.LooksConvex is { } looksConvex
        ? looksConvex && best.HasEnded && descents.IsTestStale
        : best.HasEnded || descents.HasSlowed(best);

    private bool IsDone => HasOneValley && !IsUnpolished && descents is { IsOptimal: true, IsOnPlateau: false };

    public IEnumerable<Probes> Steps()
    {
        Record(best, isIndependent: true);
        retryAt = context.Evaluations;
        for (var idle = 0; idle < MostIdleTurns && !IsDone;)
        {
            var began = context.Evaluations;
            foreach (var probes in Turn())
                yield return probes;
            idle = context.Evaluations > began ? 0 : idle + 1;
        }
    }

    public void Dispose() => best.Dispose();

    private IEnumerable<Probes> Turn()
    {
        if (descents.HasImprovedOn(best.Best.Rank))
            return Descend(NextTrial().Scaled(LuckyScale), isIndependent: false);
        if (IsTestDue && descents.Best.IsFeasible && context.Remaining >= ConvexityTest.LeastCost)
            return descents.Test();
        var leg = NextTrial();
        var explorer = explorers.Where(each => each.Suits(leg)).MinBy(each => each.Account.Price)!;
        var isWorthIt = IsLate || isPolishPaying || HasOneValley || polishing.Price < explorer.Account.Price;
        return IsUnpolished && isWorthIt ? Polish() : Explore(explorer, leg);
    }

    private IEnumerable<Probes> Polish()
    {
        var (began, before) = (context.Evaluations, descents.Best);
        // A trial does not search its whole neighbours.
        if (best.Leg.IsTrial && context.Domain.Lattice is not null)
            best.Dispose();
        if (best.HasEnded)
            best = new(descents.NextLeg(), descents.Searcher);
        var end = began + PolishWindows * best.Window;
        bool IsStuck() => descents.LooksConvex == false && descents.HasStalled(best);
        foreach (var probes in best.Until(() => context.Evaluations >= end || IsStuck()))
            yield return probes;
        if (IsStuck())
            best.Dispose();
        (valleys.All[0].Rank, retryAt) = (best.Best.Rank, RetryGrowth * context.Evaluations);
        isPolishPaying = descents.Best.Beats(before, valleys.Tolerance);
        polishing.Enter(CostSince(began), isPolishPaying ? 1 : 0);
    }

    /// <summary>A new valley that is among the better ones earns part of the reward.</summary>
    private IEnumerable<Probes> Explore(Explorer explorer, Leg leg)
    {
        var (began, before, known) = (context.Evaluations, descents.Best, valleys.All.ToList());
        foreach (var probes in explorer.Steps(leg))
            yield return probes;
        foreach (var probes in explorer.Found is { } found ? Descend(found, explorer.IsIndependent) : [])
            yield return probes;
        var beaten = valleys.All.Except(known).Sum(added => known.Count(each => added.Rank.Beats(each.Rank)));
        var share = descents.Best.Beats(before, valleys.Tolerance) ? 1 : beaten / (double)known.Count;
        explorer.Account.Enter(CostSince(began), reward: share * share);
    }

    /// <summary>It is given up once it is slow or bound for a known valley, unless it has become the best.</summary>
    private IEnumerable<Probes> Descend(Leg leg, bool isIndependent)
    {
        var descent = new Descent(leg, descents.Searcher);
        try
        {
            var steps = descent.Until(() => valleys.Approached(leg) is not null || descents.HasSlowed(descent));
            foreach (var probes in steps)
                yield return probes;
            Record(descent, isIndependent);
            if (descent.Best.Rank.Beats(best.Best.Rank))
                (best, descent, retryAt) = (descent, best, 0);
        }
        finally
        {
            descent.Dispose();
        }
    }

    private void Record(Descent descent, bool isIndependent)
    {
        var (end, valley) = (descent.Best.Rank, valleys.Approached(descent.Leg));
        descents.Record(descent);
        if (valley is null)
        {
            valley = valleys.Visit(valleys.Matching(end), end, descents.HasSteps ? null : descent.Best.Point);
            valley.IsSettled |= (descent.HasEnded && !(descent.Leg.IsTrial && end.IsFeasible))
                || (end.IsFeasible && descent.IsSlow(SettledShare * valleys.Tolerance, windows: 0.5));
        }
        else
        {
            valley.Visits++;
        }
        if (!isIndependent && valley.Visits > 1)
            valley.Visits--;
    }

    private double CostSince(long began) => (context.Evaluations - began) / (double)context.Domain.AffineDimension;

    private Leg NextTrial() => descents.NextLeg() with { BestElsewhere = best.Best.Rank };
}
