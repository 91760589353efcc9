using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Finds out whether a scenario's value has large jumps, by bisection between its highest and its lowest call. The
/// difference across a continuous function shrinks with the interval, and that across a jump does not.
/// </summary>
internal sealed class JumpLocator(Leg leg)
{
    // A jump keeps this share of the difference through so many bisections.
    private const double KeptShare = 0.25;
    private const int Bisections = 14;

    // A scenario is examined if its range is so many times the usual one, which follows about the last five rounds.
    private const double Surprise = 2.5, Memory = 0.8;

    // There is at most one examination for so many calls of the budget, up to this number.
    private const int CallsPerExamination = 100, MostExaminations = 6;

    private double usual;
    private int examinations;

    /// <summary>Looks at a round that has been answered, and tells the noise model of a jump.</summary>
    public IEnumerable<Probes> Examine(Points round)
    {
        if (leg.Noise.HasJumps || examinations >= Math.Min(leg.Context.Budget / CallsPerExamination, MostExaminations))
            yield break;

        // A search that took its scenario for the objective tends to end beside a jump, so earlier calls count too.
        var seen = examinations == 0
            ? leg.Context.Ledger.Held.Where(call => !call.IsEarlier)
            : Enumerable.Range(0, round.Count).Select(i => new Call([.. round[i]], round.Seed(i), round.Values[i], []));
        List<(Call Low, Call High)> scenarios = [.. seen.GroupBy(call => call.Seed)
            .Select(scenario => (scenario.MinBy(call => call.Value)!, scenario.MaxBy(call => call.Value)!))];
        if (scenarios.Count == 0)
            yield break;
        var (low, high) = scenarios.MaxBy(scenario => scenario.High.Value - scenario.Low.Value);
        var (range, before) = (high.Value - low.Value, usual);
        usual = double.MaxNumber(Memory * usual, Statistics.Median(scenarios.Select(s => s.High.Value - s.Low.Value)));
        if (!(range > Surprise * before))
            yield break;

        examinations++;
        var middle = new Points(leg.Domain.Dimension) { IsRecorded = false };
        (double[] Point, double Value) a = ([.. low.Point], low.Value), b = ([.. high.Point], high.Value);
        for (var k = 0; k < Bisections; k++)
        {
            var point = new double[a.Point.Length];
            Vec.Blend(a.Point, b.Point, 0.5, point);
            leg.Region.Snap(point);
            // A step between whole numbers is no jump, and bisection cannot shorten it.
            var longer = Math.Max(Vec.Distance(point, a.Point), Vec.Distance(point, b.Point));
            if (longer > (1 - KeptShare) * Vec.Distance(a.Point, b.Point))
                yield break;
            yield return middle.Clear().Add(point, low.Seed);
            var half = (point, Value: middle.Values[0]);
            (a, b) = Math.Abs(half.Value - a.Value) > Math.Abs(half.Value - b.Value) ? (a, half) : (half, b);
            if (!(Math.Abs(b.Value - a.Value) > KeptShare * range))
                yield break;
        }
        leg.Noise.HasJumps = true;
    }
}
