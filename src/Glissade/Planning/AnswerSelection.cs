using Glissade.Numerics;
using Glissade.Planning.RareLosses;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Planning;

/// <summary>
/// Chooses a noisy run's answer, by calls that play no part in measuring it. The method's own answer stands unless it
/// fails or loses to the start. Then the best of its last calls gets the same test, and the start is left. An answer
/// that stands is still compared with any call that was far better, and given up for a <see cref="Hazard"/>.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="random">Gives the scenarios.</param>
/// <param name="expectedLoss">What rare losses add to the mean, if known. A few pairs would miss them.</param>
internal sealed class AnswerSelection(SolverContext context, RandomKey random, Func<double[], double>? expectedLoss)
{
    // A candidate loses at so many standard errors: few, as little is lost by going back to a start that is nearly as
    // good. It takes more if the candidate wins most pairs, since one wild value makes a standard error.
    private const double LosingErrors = 0.8;

    // A hazard is taken for a wall if it is there in so many fresh scenarios.
    private const int MostHazardPairs = 3;

    // The proof of the limits may have grown dearer since the calls were set aside, but must leave two comparisons.
    private readonly long kept = context.FewestMeasuringCalls + Math.Clamp(
        context.Budget - context.Evaluations - context.FewestMeasuringCalls - 4 * context.SelectionPairs,
        0, context.ClosingProofCalls);

    /// <summary>Those that it has taken from the calls that were to measure the start.</summary>
    public int BorrowedCalls { get; private set; }

    /// <summary>The calls that can be spent and still leave enough to measure with.</summary>
    private long Spare => context.Budget - context.Evaluations - kept;

    private int Pairs => (int)Math.Min(context.SelectionPairs, Spare / 2);

    /// <param name="answer">The method's answer, which is replaced by the choice.</param>
    public IEnumerable<Probes> Choose(double[] answer)
    {
        for (var round = 0; Pairs > 0 && !answer.SequenceEqual(context.Start); round++)
        {
            var comparer = new Comparer(context, random[round], isFinal: true);
            var (own, start) = (comparer.At(answer), comparer.At(context.Start));
            foreach (var probes in comparer.Measure(Pairs, own, start))
                yield return probes;
            for (var retry = 0; !own.HasAnswered && retry < Outcomes.MostFailures && Spare > 0; retry++)
            {
                foreach (var probes in comparer.Measure(own.Scenarios + 1, own))
                    yield return probes;
            }
            var isBroken = !own.HasAnswered || (start.SeemsFeasible && IsBreakdown(own, start));
            // A good answer may lose by chance, so it gets as many pairs again if they can be spared.
            var again = !isBroken && Loses(own, start) && Spare >= 4 * context.SelectionPairs ? Pairs : 0;
            foreach (var probes in comparer.Measure(start.Scenarios + again, own, start))
                yield return probes;
            if (!isBroken && !Loses(own, start))
            {
                foreach (var probes in CompareWithLowest(own, answer).Concat(AvoidHazard(own, start, answer)))
                    yield return probes;
                yield break;
            }
            // The best of some noisy calls may be luck, so it is taken untested only in place of a breakdown.
            (round == 0 && (Pairs > 0 || isBroken) ? BestOfLastCalls() : context.Start).CopyTo(answer);
        }
    }

    /// <summary>A model may have gone astray, if the best call lies further below its answer than luck can.</summary>
    private IEnumerable<Probes> CompareWithLowest(Candidate measured, double[] answer)
    {
        var lowest = context.Ledger.Calls.MinBy(context.Criterion.RankOf);
        var bar = measured.Values.Min() - Significance.BeyondLuck * context.Noise.Level;
        if (Pairs == 0 || !(lowest?.Value < bar))
            yield break;
        var comparer = new Comparer(context, random[-1], isFinal: true);
        var (own, rival) = (comparer.At(answer), comparer.At(lowest.Point));
        foreach (var probes in comparer.Measure(Pairs, own, rival))
            yield return probes;
        if (Loses(own, rival) && (rival.IsAsFarInside(own) || !IsNearLimit(lowest)))
            rival.Point.CopyTo(answer);
    }

    /// <summary>Only shared scenarios can show in a few calls whether a loss comes by chance.</summary>
    private IEnumerable<Probes> AvoidHazard(Candidate own, Candidate start, double[] answer)
    {
        var pairs = Math.Min(Math.Min(context.FinalPairs / 2, MostHazardPairs), (Spare + context.FinalPairs) / 2);
        if (context.Noise.Kind != Noise.Seeded || expectedLoss is not null || !start.SeemsFeasible
            || Hazard.Find([.. context.Ledger.Calls.Where(call => !call.IsEarlier)], own.GainsOver(start))
                is not { } hazard)
            yield break;
        var comparer = new Comparer(context, random[-2], isFinal: true);
        var (low, high) = (comparer.At(hazard.Low.Point), comparer.At(hazard.High.Point));
        while (low.Scenarios < pairs && !hazard.IsChance(low, high))
        {
            foreach (var probes in comparer.Measure(low.Scenarios + 1, low, high))
                yield return probes;
        }
        BorrowedCalls = 2 * low.Scenarios;
        if (!hazard.IsChance(low, high))
            yield break;
        context.Note("Some calls have a large loss by chance. If that is likelier where the search led, it undoes "
            + "all gain. There were too few calls to tell, so the answer is the start.");
        context.Start.CopyTo(answer);
    }

    /// <summary>A call that is lower than the answer may owe that to a limit which it met by luck.</summary>
    private bool IsNearLimit(Call call) => Enumerable.Range(0, context.Criterion.LimitCount)
        .Any(j => context.Criterion.Excess(j, call.Outputs) > -Significance.BeyondLuck * context.Noise.LevelOf(j + 1));

    /// <summary>A point that breaks a limit is no rival, however low its value.</summary>
    private bool Loses(Candidate own, Candidate rival)
    {
        var margin = expectedLoss is null ? 0 : expectedLoss(rival.Point) - expectedLoss(own.Point);
        var errors = Statistics.Median(rival.GainsOver(own)) >= margin ? LosingErrors : Significance.Likely;
        return rival.SeemsFeasible && rival.Beats(own, errors, margin);
    }

    private bool IsBreakdown(Candidate own, Candidate rival) =>
        Statistics.Median(rival.GainsOver(own)) > Statistics.BreakdownGap * context.Noise.Level;

    /// <summary>The last calls are about one round of a method: two for each dimension, and for two more.</summary>
    private double[] BestOfLastCalls() => context.Failures > 0
        ? context.Incumbent.Point
        : context.Ledger.Calls.TakeLast(2 * (context.Domain.AffineDimension + 2)).MinBy(context.Criterion.RankOf)?.Point
            ?? context.Start;
}
