using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Analysis;

/// <summary>What a user must know before trusting the value of a noisy run, and its error.</summary>
/// <param name="context">The run.</param>
/// <param name="atAnswer">The fresh calls at the answer.</param>
/// <param name="atStart">Those at the start.</param>
internal sealed class Diagnostics(SolverContext context, Call[] atAnswer, Call[] atStart)
{
    // A few calls are this share of the latest ones, of which there are at least so many.
    private const double FewShare = 0.05;
    private const int FewestRecent = 20;

    // Values drift if so many earlier readings at the start lie so many deviations from at least so many fresh ones.
    private const int StrayReadings = 2, FewestFresh = 4;

    public string? Outliers() => HugeValues() ?? DominantCalls();

    private string? HugeValues()
    {
        double[] values =
            [.. context.Ledger.Calls.Concat(atAnswer).Select(call => call.Value), context.Ledger.Sentinel.Value];
        var least = Statistics.Quantile(values, 0);
        var usual = Math.Max(Statistics.TypicalRise(values.Select(value => value - least)), context.StartValue - least);
        double[] huge = [.. values.Where(value => usual > 0 && value - least > Statistics.BreakdownGap * usual)];
        return huge.Length == 0 ? null
            : Invariant($"Some calls gave huge values, such as {context.Values.ToUser(huge.Max()):G3}. The search ")
                + "took them to mean only \"very bad\". If they happen by chance and are part of the mean, the answer "
                + "does not allow for them.";
    }

    /// <summary>
    /// A few calls dominate if they move the mean by more than a typical call differs from the median.
    /// </summary>
    private string? DominantCalls()
    {
        // The latest calls may have gone to other starts.
        var near = context.Ledger.Held.OrderBy(call => Vec.Distance(call.Point, context.Answer))
            .Take(context.Ledger.Recent.Count());
        double[] values = [.. near.Concat(atAnswer).Select(call => call.Value)];
        var middle = Statistics.Median(values);
        double[] deviations = [.. values.Select(value => value - middle).OrderByDescending(Math.Abs)];
        var shift = deviations.Take((int)(FewShare * values.Length)).Sum() / values.Length;
        var typical = Statistics.Median(deviations.Select(Math.Abs).Where(size => size > 0));
        return values.Length < FewestRecent || !(Math.Abs(shift) > typical) ? null
            : "A few calls dominate the mean: near the answer most gave about "
                + Invariant($"{context.Values.ToUser(middle):G3}, but some ")
                + Invariant($"{context.Values.ToUser(middle + deviations[0]):G3}. The search gave those little ")
                + "weight, and the value and its error may miss them. If they matter, average more scenarios in each "
                + "call.";
    }

    public string? Drift()
    {
        var fresh = new MeanEstimate(context, Response.Value, atStart);
        var deviation = Math.Sqrt(fresh.Count) * fresh.StandardError;
        double[] changes =
            [.. context.Noise.StartReadings.Prepend(context.StartValue).Select(value => Math.Abs(value - fresh.Mean))];
        var strays = changes.Count(change => change > Significance.BeyondLuck * deviation);
        if (fresh.Count < FewestFresh || strays < StrayReadings)
            return null;
        var largest = context.Values.SizeToUser(changes.Where(double.IsFinite).Max());
        return Invariant($"Values drift over the run: at the start point they moved by {largest:G3}. ")
            + "The value and its error hold only for the end of the run; the improvement does not depend on the drift.";
    }
}
