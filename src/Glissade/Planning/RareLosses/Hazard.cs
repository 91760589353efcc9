using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.RareLosses;

/// <summary>
/// A large rise that a search has seen and left out, and that could undo its gain if it comes by chance. The few pairs
/// of calls that test the answer would miss it. A wall looks the same, but is there in every scenario.
/// </summary>
/// <param name="Low">A call without it.</param>
/// <param name="High">One nearby with it.</param>
internal sealed record Hazard(Call Low, Call High)
{
    // Within a scenario a rise is large from so many times the largest gain in the pairs.
    private const double LeastGains = 6;

    // Between scenarios it is from so many times all differences within one, and among this lowest share of them.
    private const double LeastSpreads = 15, UsualShare = 0.4;

    // It is absent from a scenario that shows less than this share of it.
    private const double AbsentShare = 0.1;

    /// <summary>
    /// A loss that parts two calls of one scenario depends on the variables. One that has only struck whole scenarios
    /// may yet, and counts as half a scenario. After k pairs without it, the rule of succession leaves 2/(k + 2) of its
    /// chance.
    /// </summary>
    /// <param name="calls">Those of the run, whose noise is seeded.</param>
    /// <param name="gains">Those of the answer over the start, in the pairs.</param>
    public static Hazard? Find(Call[] calls, double[] gains)
    {
        var (gain, seen) = (Moments.Of(gains), Math.Abs(gains.Aggregate(double.NaN, double.MaxNumber)));
        Call[][] scenarios = [.. calls.GroupBy(call => call.Seed).Select(scenario => scenario.ToArray())];
        var compared = scenarios.Count(scenario => scenario.Length > 1);
        if (compared == 0)
            return null;

        // The mean of a few gains may be near zero by chance.
        var stake = Math.Max(gain.Mean, Statistics.LowMedian(gains.Select(Math.Abs)));
        bool CouldUndoGain(double losses) => losses / compared * 2 / (gain.Count + 2) > stake;

        var parted = Array.FindAll(scenarios, scenario => seen > 0 && Range(scenario) > LeastGains * seen);
        if (parted.Length > 0 && CouldUndoGain(parted.Sum(Range)))
            return Among(parted.MaxBy(Range)!);
        var floors = Array.ConvertAll(scenarios, scenario => scenario.Min(call => call.Value));
        var spread = Statistics.Quantile(floors, UsualShare) - floors.Min() + scenarios.Max(Range);
        var size = floors.Max() - floors.Min();
        return size > LeastSpreads * spread && CouldUndoGain(size / 2) ? Among(calls) : null;
    }

    /// <summary>Whether one of some fresh scenarios is without the rise.</summary>
    public bool IsChance(Candidate low, Candidate high) =>
        low.GainsOver(high).Any(rise => Math.Abs(rise) < AbsentShare * (High.Value - Low.Value));

    private static Hazard? Among(Call[] calls)
    {
        var high = calls.MaxBy(call => call.Value)!;
        var lower = calls.Where(call => call.Value < high.Value - Range(calls) / 2);
        return lower.MinBy(call => Vec.Distance(call.Point, high.Point)) is { } low ? new(low, high) : null;
    }

    private static double Range(Call[] calls) => calls.Max(call => call.Value) - calls.Min(call => call.Value);
}
