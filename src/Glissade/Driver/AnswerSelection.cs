using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// Chooses a noisy run's answer, by calls that play no part in measuring it. The method's own answer stands unless it
/// fails or is clearly worse than the start. Then the best of its last calls gets the same test, and the start is left.
/// </summary>
internal sealed class AnswerSelection(SolverContext context, RandomKey random)
{
    // A candidate is clearly worse at so many standard errors. Fewer pairs than the second number show no spread.
    private const double Significant = 2;
    private const int PairsForSpread = 4;

    // A failure may be chance, so a candidate that has not answered gets so many more calls.
    private const int MostRetries = 3;

    // The last calls are so many, and so many more a dimension: about one round of a method.
    private const int LastCalls = 4, LastCallsPerDimension = 2;

    private readonly PairedCalls pairs = new(context.Domain.Dimension);

    /// <summary>The calls that can be spent and still leave two pairs to measure with.</summary>
    private long Spare => context.Budget - context.Evaluations - 2 * SolverContext.FewestFinalPairs;

    private int Pairs => (int)Math.Min(context.SelectionPairs, Spare / 2);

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
                yield break;
            (candidate == 0 ? BestOfLastCalls() : context.Start).CopyTo(answer);
        }
    }

    /// <summary>A start that breaks a limit is no rival, however low its value.</summary>
    private bool IsWorse()
    {
        var loss = Moments.Of(pairs.Differences);
        var error =
            loss.Count >= PairsForSpread ? loss.StandardError : context.Noise.Level * Math.Sqrt(2.0 / loss.Count);
        var isStartFeasible =
            Enumerable.Range(0, pairs.Count / 2).All(i => context.Limits.Violation(pairs.Outputs(2 * i + 1)) == 0);
        return isStartFeasible
            && (loss.Mean > Significant * error || loss.Mean > Statistics.BreakdownGap * context.Noise.Level);
    }

    private double[] BestOfLastCalls()
    {
        var last = context.Archive.Calls.TakeLast(LastCalls + LastCallsPerDimension * context.Domain.AffineDimension);
        return context.Failures > 0
            ? context.Incumbent.Point
            : last.MinBy(call => context.Limits.RankOf(call.Value, call.Outputs)).Point;
    }
}
