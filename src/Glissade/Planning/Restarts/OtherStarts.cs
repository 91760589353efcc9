using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Searches from other starts until no valley is likely to be left. A descent that is bound for a known valley ends
/// there. On an exact objective the searches take turns: a wide one if there are steps, a descent from a lead, and one
/// from a random point.
/// </summary>
internal sealed class OtherStarts(Descents descents, Valleys valleys)
{
    // A wide search gets so many calls a dimension.
    private const double SmoothingCalls = 12;

    // A descent to the best point that was cut short is finished once a turn of each search has found nothing lower, or
    // in this last share of the budget.
    private const double LateShare = 0.25;

    // While the best point has not passed the test of optimality, it gets another descent as the calls grow so much.
    private const int RetryGrowth = 2;

    // Among few whole points nothing may be left to call, as so many searches in a row that need no call show.
    private const int MostIdleTurns = 8;

    // Under noise a descent may take so many times the calls of the first, and none is begun unless one could.
    private const int MostCost = 2;

    // Two ends are then compared in so many scenarios, and must surely differ. Once there are several valleys, so many
    // standard errors are enough to prefer one.
    private const int Scenarios = 5;
    private const double PreferringErrors = 0.5;

    private readonly SolverContext context = descents.Context;
    private Rank claimed = Rank.Worst, polished = Rank.Worst;
    private int turn, fruitless;
    private long retryAt;

    /// <summary>Under noise, whether another valley has taken the place of the first.</summary>
    public bool HasMovedAnswer { get; private set; }

    private bool IsSmoothing => descents.HasSteps && context.Domain.AffineDimension <= TrustRegion.MostVariables;

    private int Turns => IsSmoothing ? 3 : 2;

    private bool IsLate => context.Remaining < LateShare * context.Budget;

    private bool IsUnpolished => descents.HasImprovedOn(polished)
        || (!descents.IsOptimal && descents.Best.IsFeasible && context.Evaluations >= retryAt);

    private bool IsDone => valleys.AreAllFound && !descents.HasImprovedOn(claimed) && !IsUnpolished
        && descents is { IsOptimal: true, IsOnPlateau: false };

    /// <summary>For an exact objective.</summary>
    /// <param name="reached">Where the first descent ended.</param>
    public IEnumerable<Probes> After(Rank reached)
    {
        Record(reached, reached == descents.Best ? context.Incumbent.Point : null, isTrial: false);
        for (var idle = 0; idle < MostIdleTurns && !IsDone;)
        {
            var before = context.Evaluations;
            var steps = descents.HasImprovedOn(claimed) ? FromBest()
                : IsUnpolished && (fruitless >= Turns || IsLate || valleys.AreAllFound) ? Polish()
                : IsSmoothing && turn % Turns == 0 ? Smooth()
                : FromElsewhere();
            foreach (var probes in steps)
                yield return probes;
            idle = context.Evaluations > before ? 0 : idle + 1;
        }
    }

    /// <summary>For a noisy one.</summary>
    /// <param name="share">The leg of the first descent, with the calls that may be spent.</param>
    /// <param name="cost">The calls that it took to settle.</param>
    public IEnumerable<Probes> Within(Leg share, long cost)
    {
        valleys.Visit(known: null, claimed = new(0, context.Estimate), context.Answer).Covers = share.Report.Covers;
        for (; !valleys.AreAllFound && share.Remaining >= (turn == 0 ? MostCost : 1) * cost; turn++)
        {
            var leg = NextTrial().Limited(MostCost * cost);
            leg = leg with { Start = RandomStart.Of(leg, turn), StartValue = double.PositiveInfinity };
            foreach (var probes in UntilKnown(leg, leg.Within(descents.Searcher(leg))))
                yield return probes;
            if (valleys.Approached(leg) is var known && (known is not null || !leg.Report.HasGained))
            {
                (known ?? valleys.All[0]).Visits++;
                continue;
            }
            foreach (var probes in Compare(leg))
                yield return probes;
        }
    }

    /// <summary>A far call or a wide search has found a better point, which no descent has started from.</summary>
    private IEnumerable<Probes> FromBest()
    {
        foreach (var probes in descents.Descend(descents.NextLeg(), polishes: IsLate))
            yield return probes;
        Record(descents.Best, context.Incumbent.Point, isTrial: false);
        fruitless = 0;
        foreach (var probes in descents.Test())
            yield return probes;
    }

    private IEnumerable<Probes> Polish()
    {
        foreach (var probes in descents.Descend(descents.NextLeg(), polishes: true))
            yield return probes;
        claimed = polished = valleys.All[0].Rank = descents.Best;
        retryAt = RetryGrowth * context.Evaluations;
    }

    /// <summary>The form of the trust region for noise sees through the steps of an exact objective.</summary>
    private IEnumerable<Probes> Smooth()
    {
        var leg = NextTrial().Limited((long)(SmoothingCalls * (context.Domain.AffineDimension + 1)));
        var end = new Incumbent(context);
        foreach (var probes in leg.Within(leg.Through(end.Watch, TrustRegion.Smooth)))
            yield return probes;
        EndTurn();
        if (double.IsFinite(end.Value))
            descents.Leads.Enqueue(end.ToCall(), new(0, double.NegativeInfinity));
    }

    /// <summary>A descent from the best lead or, in its turn and when none is left, from a random point.</summary>
    private IEnumerable<Probes> FromElsewhere()
    {
        var (leg, end, call) = (NextTrial(), new Incumbent(context), new Points(context.Domain.Dimension));
        if (turn % Turns == Turns - 1 || !descents.Leads.TryDequeue(out var start, out _))
        {
            yield return call.Add(RandomStart.Of(leg, turn), seed: 0);
            start = call.CallAt(0, leg.Start.Length);
        }
        if (double.IsNaN(start.Value))
        {
            EndTurn();
            yield break;
        }
        leg = leg with { Start = start.Point, StartValue = start.Value };
        foreach (var probes in UntilKnown(leg, descents.Descend(leg, end)))
            yield return probes;
        EndTurn();
        var isNewBest = descents.Best.Beats(claimed, valleys.Tolerance);
        var last = end.Rank.Beats(context.Criterion.RankOf(start)) ? end.ToCall() : start;
        if (valleys.Approached(leg) is { } known)
            known.Visits++;
        else
            Record(context.Criterion.RankOf(last), last.Point, isTrial: true);
        foreach (var probes in isNewBest ? descents.Test() : [])
            yield return probes;
    }

    /// <summary>Two valleys have a ridge between them. A search that merely stopped short has none.</summary>
    private IEnumerable<Probes> Compare(Leg trial)
    {
        double[] end = [.. trial.Report.Answer], middle = [.. end];
        Vec.Blend(context.Answer, end, 0.5, middle);
        var comparer = new Comparer(context, trial.Random[-8]);
        var (own, other, ridge) = (comparer.At(context.Answer), comparer.At(end), comparer.At(middle));
        foreach (var probes in comparer.Measure(Scenarios, own, other, ridge))
            yield return probes;
        var isApart = own.Beats(ridge, Significance.Sure) && other.Beats(ridge, Significance.Sure);
        if (isApart)
            valleys.Visit(known: null, new(0, trial.Report.Estimate), end).Covers = trial.Report.Covers;
        else
            valleys.All[0].Visits++;
        if (!other.Beats(own, valleys.All.Count > 1 ? PreferringErrors : Significance.Sure)
            || !(other.Violation <= own.Violation))
            yield break;
        (claimed, HasMovedAnswer) = (new(0, trial.Report.Estimate), true);
        context.Advance(end, trial.Report.Estimate);
    }

    private IEnumerable<Probes> UntilKnown(Leg leg, IEnumerable<Probes> steps) =>
        steps.TakeWhile(_ => !leg.Report.HasSettled && valleys.Approached(leg) is null);

    /// <summary>Takes in the end of the latest descent. A trial does not search its whole neighbours.</summary>
    private void Record(Rank end, double[]? point, bool isTrial)
    {
        var bottom = descents.HasFinished ? point : null;
        valleys.Visit(valleys.Matching(end), end, bottom);
        claimed = Rank.Min(claimed, end);
        if (bottom is not null && !(isTrial && context.Domain.Lattice is not null))
            polished = Rank.Min(polished, end);
    }

    private Leg NextTrial() => descents.NextLeg() with { BestElsewhere = claimed };

    private void EndTurn() => (turn, fruitless) = (turn + 1, descents.HasImprovedOn(claimed) ? 0 : fruitless + 1);
}
