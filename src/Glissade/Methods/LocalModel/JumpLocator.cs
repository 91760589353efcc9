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

    public bool HasFoundJumps { get; private set; }

    /// <summary>Looks at a round that has been answered, with so many calls in each scenario.</summary>
    public IEnumerable<Probes> Examine(Points calls, int sites)
    {
        if (HasFoundJumps || examinations >= Math.Min(leg.Context.Budget / CallsPerExamination, MostExaminations))
            yield break;
        var scenarios = calls.Values.ToArray().Index().Chunk(sites)
            .Select(
            scenario => (Low: scenario.MinBy(call => call.Item), High: scenario.MaxBy(call => call.Item))).ToList();
        var (low, high) = scenarios.MaxBy(scenario => scenario.High.Item - scenario.Low.Item);
        var (range, before) = (high.Item - low.Item, usual);
        usual = double.MaxNumber(Memory * usual, Statistics.Median(scenarios.Select(s => s.High.Item - s.Low.Item)));
        if (!(range > Surprise * before))
            yield break;

        examinations++;
        var middle = new Points(leg.Domain.Dimension) { IsArchived = false };
        (double[] Point, double Value) a = ([.. calls[low.Index]], low.Item), b = ([.. calls[high.Index]], high.Item);
        for (var k = 0; k < Bisections; k++)
        {
            var point = new double[a.Point.Length];
            Vec.Blend(a.Point, b.Point, 0.5, point);
            yield return middle.Clear().Add(point, calls.Seed(low.Index));
            var half = (point, Value: middle.Values[0]);
            (a, b) = Math.Abs(half.Value - a.Value) > Math.Abs(half.Value - b.Value) ? (a, half) : (half, b);
            if (!(Math.Abs(b.Value - a.Value) > KeptShare * range))
                yield break;
        }
        HasFoundJumps = true;
    }
}
