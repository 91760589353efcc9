using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Searches an exact objective that is not convex from other starts, until no valley is likely to be left. The searches
/// take turns: a wide one if there are steps, a descent from a lead, and one from a random point.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="descents">The local method.</param>
/// <param name="smooth">The wide search.</param>
internal sealed class OtherStarts(SolverContext context, Descents descents, Func<Leg, IEnumerable<Probes>> smooth)
{
    // A wide search gets so many calls a dimension.
    private const double SmoothingCalls = 12;

    // A descent to the best point that was cut short is finished once a turn of each search has found nothing lower, or
    // in this last share of the budget.
    private const double LateShare = 0.25;

    private readonly Valleys valleys = new(context);
    private double claimed = double.PositiveInfinity, polished = double.PositiveInfinity;
    private int turn, fruitless;

    private int Turns => descents.HasSteps ? 3 : 2;

    private bool IsLate => context.Remaining < LateShare * context.Budget;

    /// <param name="reached">The value at which the first descent ended.</param>
    public IEnumerable<Probes> Steps(double reached)
    {
        Record(reached, reached == descents.Best ? context.Incumbent.Point : null);
        while (!valleys.AreAllFound || descents.HasImprovedOn(claimed))
        {
            var steps = descents.HasImprovedOn(claimed) ? FromBest()
                : descents.HasImprovedOn(polished) && (fruitless >= Turns || IsLate) ? Polish()
                : descents.HasSteps && turn % Turns == 0 ? Smooth()
                : FromElsewhere();
            foreach (var probes in steps)
                yield return probes;
        }
    }

    /// <summary>A far call or a wide search has found a lower point, which no descent has started from.</summary>
    private IEnumerable<Probes> FromBest()
    {
        foreach (var probes in descents.Descend(descents.NextLeg(), polishes: IsLate))
            yield return probes;
        Record(descents.Best, context.Incumbent.Point);
        fruitless = 0;
        foreach (var probes in Test())
            yield return probes;
    }

    private IEnumerable<Probes> Polish()
    {
        foreach (var probes in descents.Descend(descents.NextLeg(), polishes: true))
            yield return probes;
        claimed = polished = descents.Best;
    }

    private IEnumerable<Probes> Smooth()
    {
        var leg = NextTrial().Limited((long)(SmoothingCalls * (context.Domain.AffineDimension + 1)));
        var end = new LowestCall(leg.Start);
        foreach (var probes in end.Watch(leg.Within(smooth(leg))))
            yield return probes;
        EndTurn();
        if (double.IsFinite(end.Value))
            descents.Leads.Enqueue((end.Point, end.Value), double.NegativeInfinity);
    }

    /// <summary>A descent from the lowest lead or, in its turn and when none is left, from a random point.</summary>
    private IEnumerable<Probes> FromElsewhere()
    {
        var leg = NextTrial();
        if (turn % Turns == Turns - 1 || !descents.Leads.TryDequeue(out var start, out _))
        {
            var point = RandomStart.Of(leg, turn);
            var call = new Points(point.Length).Add(point, seed: 0);
            yield return call;
            start = (point, call.Values[0]);
        }
        if (double.IsNaN(start.Value))
        {
            EndTurn();
            yield break;
        }

        leg = leg with { Start = start.Point, StartValue = start.Value };
        var end = new LowestCall(start.Point, start.Value);
        foreach (var probes in end.Watch(descents.Descend(leg)).TakeWhile(_ => valleys.Approached(leg, end) is null))
            yield return probes;
        EndTurn();
        var isNewValley = descents.Best < claimed - valleys.Tolerance;
        var known = valleys.Approached(leg, end);
        Record(known ?? end.Value, known is null ? end.Point : null);
        foreach (var probes in isNewValley ? Test() : [])
            yield return probes;
    }

    /// <summary>Takes in the end of the latest descent, with its point unless that is known already.</summary>
    private void Record(double value, double[]? point)
    {
        valleys.Add(value, descents.HasFinished ? point : null);
        claimed = Math.Min(claimed, value);
        if (descents.HasFinished && point is not null)
            polished = Math.Min(polished, value);
    }

    private IEnumerable<Probes> Test()
    {
        foreach (var probes in descents.Test())
            yield return probes;
        valleys.Report();
    }

    private Leg NextTrial() => descents.NextLeg() with { Rival = claimed };

    private void EndTurn() => (turn, fruitless) = (turn + 1, descents.HasImprovedOn(claimed) ? 0 : fruitless + 1);
}
