using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.RareLosses;

/// <summary>Calls that lie far above the usual ones near the answer. A robust model leaves them out.</summary>
/// <param name="Usual">The median value.</param>
/// <param name="Size">How far above that they typically lie.</param>
/// <param name="Chance">Their share of the calls.</param>
internal sealed record RareLoss(double Usual, double Size, double Chance)
{
    // It takes so many losses among the recent calls.
    private const int FewestLosses = 3;

    // They matter if they add this share of the gain to the mean.
    private const double LeastShareOfGain = 0.3;

    /// <summary>Null unless there are such calls, and they could undo much of the gain.</summary>
    public static RareLoss? Find(SolverContext context)
    {
        double[] values = [.. context.Ledger.Recent.Select(call => call.Value)];
        var usual = Statistics.Median(values);

        // The start's first value may have been a loss itself.
        var gain = Math.Abs(Statistics.LowMedian(context.Noise.StartReadings.Append(context.StartValue)) - usual);
        var least = Significance.Clear * Statistics.Median(
            OnePerScenario(context, context.Ledger.Recent).Select(call => Math.Abs(call.Value - usual)));
        double[] losses = [.. values.Select(value => value - usual).Where(rise => rise > Math.Max(least, gain))];
        return losses.Length >= FewestLosses && losses.Sum() > LeastShareOfGain * gain * values.Length
            ? new(usual, Statistics.Median(losses), (double)losses.Length / values.Length)
            : null;
    }

    /// <summary>The calls of one scenario tend to lose together, so only one of them counts.</summary>
    public static IEnumerable<Call> OnePerScenario(SolverContext context, IEnumerable<Call> calls) =>
        context.Noise.Kind == Noise.Seeded ? calls.DistinctBy(call => call.Seed) : calls;

    public bool IsIn(double value) => value > Usual + Size / 2;
}
