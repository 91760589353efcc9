using Glissade.Methods.GlobalModel;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.Combinations;

/// <summary>For exact values. Turns go to the model, to trials and to the best point by what each has paid.</summary>
internal sealed class ExactChoiceSearch(Leg first, Method method) : ChoiceSearch(first, method)
{
    private const double LateShare = 0.2;

    // A descent from the best point begins at this share of the first scale. Its last digits have this weight.
    private const double PolishScale = 0.3, PolishWeight = 0.3;

    // While they have not passed the test of optimality, they are tried again as the calls grow so much.
    private const int RetryGrowth = 2;

    // It ends once the objective looks convex in the numbers and every combination has had so many descents.
    private const int AmpleDescents = 3;

    private readonly Account modeling = new(), trying = new(), polishing = new(PolishWeight);
    private Rank descended = Rank.Worst, polled = Rank.Worst;
    private (Rank Rank, long Calls) lastGain = (Rank.Worst, 0);
    private long polishAt, lastTurnAt = -1;

    /// <summary>Whether the best call's numbers are a local optimum, and no change of one option beats it.</summary>
    public override bool HasConverged => Descents.Best.IsFeasible && polled == Descents.Best
        && (Dimension == 0 || Descents is { IsOptimal: true, HasSteps: false });

    protected override bool IsLate => Context.Remaining < LateShare * Context.Budget;

    protected override bool IsDone => HasConverged && Descents.LooksConvex == true && FewestDescents >= AmpleDescents;

    private bool NeedsPolish => Dimension > 0 && !Descents.IsOptimal && Context.Evaluations >= polishAt;

    /// <summary>Without numbers, once the model has found nothing better in the calls that a poll takes.</summary>
    private bool IsSettled => Dimension > 0
        ? Descents.IsOptimal
        : IsLate || Context.Evaluations - lastGain.Calls >= Choices.All.Sum(choice => choice.Count - 1);

    protected override (Account?, IEnumerable<Probes>) Turn()
    {
        var isIdle = Context.Evaluations == lastTurnAt;
        lastTurnAt = Context.Evaluations;
        if (HasGainedOn(lastGain.Rank))
            lastGain = (Descents.Best, Context.Evaluations);
        if ((IsSettled || isIdle) && polled != Descents.Best)
            return (null, Poll());
        if (Descents is { IsOptimal: true, IsTestStale: true } && Context.Remaining >= ConvexityTest.Cost(Context))
            return (null, Test());
        if (IsLate && NeedsPolish)
            return (null, Polish());
        if (Dimension == 0 || (IsEarly && !isIdle))
            return (null, Model());
        if (HasGainedOn(descended))
            return (null, Descend(Descents.NextLeg().Scaled(PolishScale), Descents.HasSlowed));
        Account[] open = NeedsPolish ? [trying, modeling, polishing] : [trying, modeling];
        var account = open.MinBy(each => each.Price)!;
        return (account, account == trying ? Trial() : account == modeling ? Model() : Polish());
    }

    private IEnumerable<Probes> Poll()
    {
        var before = Descents.Best;
        var neighbors =
            Choices.Neighbors([.. Context.Incumbent.Point]).Where(each => Context.Region.TryMeetRules(each));
        foreach (var some in neighbors.Chunk(Context.Width ?? 1).TakeWhile(_ => Descents.Best == before))
        {
            foreach (var probes in Global.Call(some))
                yield return probes;
        }
        if (neighbors.All(IsCalled))
            (polled, Context.IsClaimInSight) = (before, true);
    }

    private bool IsCalled(double[] point) =>
        Context.Scheduler.Outcomes is var outcomes && outcomes.Has(outcomes.KeyOf(point));

    private IEnumerable<Probes> Polish()
    {
        foreach (var probes in Descend(Descents.NextLeg().Scaled(PolishScale), Descents.HasStalled))
            yield return probes;
        polishAt = RetryGrowth * Context.Evaluations;
    }

    private IEnumerable<Probes> Test()
    {
        Hold(Context.Incumbent.Point);
        return Descents.Test();
    }

    /// <summary>A combination's first descent is from its best call, and a later one from the proposal.</summary>
    private IEnumerable<Probes> Trial()
    {
        if (Global.Best(handicap: DescentsOf) is not { } start)
            yield break;
        foreach (var probes in Global.Call([start]))
            yield return probes;
        Hold(start);
        var ledger = Context.Ledger;
        if ((DescentsOf(start) > 0 ? ledger.Find(start) : ledger.Held.MinBy(Context.Criterion.RankOf)) is not { } call)
        {
            Begin(start);
            yield break;
        }
        var leg = Descents.NextLeg().From(call.Point, call.Value) with { BestElsewhere = descended };
        foreach (var probes in Descend(leg, descent => Descents.HasSlowed(descent) || (IsLate && NeedsPolish)))
            yield return probes;
    }

    private IEnumerable<Probes> Descend(Leg leg, Predicate<Descent> ends)
    {
        var began = Context.Ledger.Count;
        Begin(leg.Start);
        using (var descent = new Descent(leg, Searcher))
        {
            foreach (var probes in descent.Until(() => ends(descent)))
                yield return probes;
        }
        foreach (var call in Context.Ledger.Since(began).TakeLast(Landscape.Capacity))
            Global.Add(call);
        if (Context.Domain.IsHeld(Context.Incumbent.Point) && Descents.HasImprovedOn(descended))
            (descended, polishAt) = (Descents.Best, 0);
    }
}
