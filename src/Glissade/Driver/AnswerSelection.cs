using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// Chooses a noisy run's answer, by calls that play no part in measuring it. The method's own answer stands unless it
/// fails or seems worse than the start. Then the best of its last calls gets the same test, and the start is left.
/// An answer that stands is still compared with any call that was far lower.
/// </summary>
internal sealed class AnswerSelection(SolverContext context, RandomKey random)
{
    // A candidate is worse at so many standard errors: few, as little is lost by going back to a start that is nearly
    // as good. It takes the second number if the candidate wins most pairs. Fewer pairs than the third show no spread.
    private const double Significant = 0.8, SignificantAlone = 2;
    private const int PairsForSpread = 4;

    // Even among a million calls, normal noise puts none so many deviations too low.
    private const double MostLuck = 6;

    // A failure may be chance, so a candidate that has not answered gets so many more calls.
    private const int MostRetries = 3;

    // The last calls are so many, and so many more a dimension: about one round of a method.
    private const int LastCalls = 4, LastCallsPerDimension = 2;

    private readonly PairedCalls pairs = new(context.Domain.Dimension);

    /// <summary>The calls that can be spent and still leave two pairs to measure with.</summary>
    private long Spare => context.Budget - context.Evaluations - 2 * SolverContext.FewestFinalPairs;

    private int Pairs => (int)Math.Min(context.SelectionPairs, Spare / 2);

    /// <summary>A few pairs would miss rare losses, so their expected size is added where it is known.</summary>
    private double[] Differences => context.ExpectedLoss is { } loss
        ? [.. pairs.Differences.Select(difference => difference + loss(pairs.First) - loss(pairs.Second))]
        : pairs.Differences;

    /// <param name="answer">The method's answer, which is replaced by the choice.</param>
    public IEnumerable<Probes> Choose(double[] answer)
    {
        for (var candidate = 0; Pairs > 0 && !answer.SequenceEqual(context.Start); candidate++)
        {
            yield return pairs.Of(answer, context.Start, Pairs, random[candidate]);
            var (hasAnswered, isWorse) = (pairs.AtFirst.Any(double.IsFinite), IsWorse());
            for (var retry = 0; !hasAnswered && retry < MostRetries && Spare > 0; retry++)
            {
                yield return pairs.Take(1, random[candidate][-1 - retry]);
                hasAnswered = pairs.AtFirst.Any(double.IsFinite);
            }
            if (hasAnswered && !isWorse)
            {
                foreach (var probes in CompareWithLowest(answer))
                    yield return probes;
                yield break;
            }

            // The best of some noisy calls may be luck, so it is taken untested only in place of a breakdown.
            var isBroken = !hasAnswered || IsBreakdown();
            (candidate == 0 && (Pairs > 0 || isBroken) ? BestOfLastCalls() : context.Start).CopyTo(answer);
        }
    }

    /// <summary>Under faint noise the lowest call may lie further below the answer than luck explains.</summary>
    private IEnumerable<Probes> CompareWithLowest(double[] answer)
    {
        if (context.Noise.Kind != Noise.Independent || context.Limits.Count > 0 || Pairs == 0)
            yield break;
        var lowest = context.Archive.Calls.MinBy(call => call.Value);
        if (!(lowest.Value < pairs.AtFirst.Min() - MostLuck * context.Noise.Level))
            yield break;
        yield return pairs.Of(answer, lowest.Point, Pairs, random[-1]);
        if (IsWorse())
            pairs.Second.CopyTo(answer);
    }

    /// <summary>A start that breaks a limit is no rival, however low its value.</summary>
    private bool IsWorse()
    {
        var loss = Moments.Of(Differences);
        var error =
            loss.Count >= PairsForSpread ? loss.StandardError : context.Noise.Level * Math.Sqrt(2.0 / loss.Count);
        var isStartFeasible =
            Enumerable.Range(0, pairs.Count / 2).All(i => context.Limits.Violation(pairs.Outputs(2 * i + 1)) == 0);

        // One wild value alone puts the mean a standard error high.
        var bar = Statistics.Median(Differences) >= 0 ? Significant : SignificantAlone;
        return isStartFeasible && (loss.Mean > bar * error || IsBreakdown());
    }

    private bool IsBreakdown() => Statistics.Median(Differences) > Statistics.BreakdownGap * context.Noise.Level;

    private double[] BestOfLastCalls()
    {
        var last = context.Archive.Calls.TakeLast(LastCalls + LastCallsPerDimension * context.Domain.AffineDimension);
        return context.Failures > 0
            ? context.Incumbent.Point
            : last.MinBy(call => context.Limits.RankOf(call.Value, call.Outputs)).Point;
    }
}
