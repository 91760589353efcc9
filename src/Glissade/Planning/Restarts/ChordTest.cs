using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Calls between earlier calls, where a convex response is no higher than their chord. That takes one call a test, and
/// looks where the descent has been, which rays from its end do not.
/// </summary>
internal sealed class ChordTest(Leg leg)
{
    // The ends differ from the answer by this share of all gain, to leave out the crowd around it.
    private const double LeastRise = 1e-3;

    // One end is drawn, and the other is the best of so many: far off and low, as along a curved valley.
    private const int Candidates = 6;

    // Beside its own error, a response may be off by this share of its changes.
    private const double RiseSlack = 1e-9;

    public bool HasPassed { get; private set; } = true;

    private double Gain => Math.Abs(leg.ReferenceValue - leg.StartValue);

    /// <summary>How far a point is along a chord. Null unless it lies between the ends.</summary>
    public static double? ShareOf(double[] point, double[] from, double[] to)
    {
        var share = Vec.Distance(from, point) / Vec.Distance(from, to);
        var onChord = new double[point.Length];
        Vec.Blend(from, to, share, onChord);
        var rounding = Numbers.Epsilon * (point.Length + NoiseModel.MostErrors) * (Vec.Norm(from) + Vec.Norm(to));
        return share is > 0 and < 1 && Vec.Distance(onChord, point) <= rounding ? share : null;
    }

    public IEnumerable<Probes> Steps(int count)
    {
        Call[] ends = [.. leg.Context.Ledger.Held.Where(call => !call.IsEarlier && Rise(call) > LeastRise * Gain)];
        var middles = new Points(leg.Domain.Dimension);
        List<(Call From, Call To, double Share)> chords = [];
        for (var k = 0; k < count && ends.Length > 1; k++)
        {
            if (Draw(ends, leg.Random[2][k]) is not var (from, to, middle, share))
                continue;
            middles.Add(middle, seed: 0);
            chords.Add((from, to, share));
        }
        if (middles.Count > 0)
            yield return middles;
        foreach (var (i, (from, to, share)) in chords.Index())
        {
            var middle = middles.CallAt(i, leg.Domain.Dimension);
            HasPassed &= !IsAbove(middle, from, to, share, NegligibleShare.ToDescents * Gain);
        }
    }

    /// <summary>Whether the value, or a limit that some call has broken, lies above its chord.</summary>
    public bool IsAbove(Call middle, Call from, Call to, double share, double slack = 0)
    {
        var criterion = leg.Context.Criterion;
        bool IsAbove(Func<Call, double> response, double error) => response(middle)
            > double.Lerp(response(from), response(to), share) + NoiseModel.MostErrors * error
                + RiseSlack * Math.Abs(response(to) - response(from));
        double Size(Func<Call, double> result) => Math.Abs(result(from)) + Math.Abs(result(to));
        var valueError = Math.Max(leg.Noise.Error, Numbers.Epsilon * Size(call => call.Value)) + slack;
        return IsAbove(call => call.Value, valueError)
            || Enumerable.Range(0, criterion.LimitCount).Where(leg.Context.Ledger.HasViolationOf).Any(j => IsAbove(
                call => criterion.Excess(j, call.Outputs),
                criterion.SizeOf(j, RiseSlack * Size(call => call.Outputs[criterion.OutputOf(j)]))));
    }

    private double Rise(Call call) => Math.Abs(call.Value - leg.StartValue);

    /// <summary>Rounding to whole numbers may take a middle off its chord, which is then of no use.</summary>
    private (Call From, Call To, double[] Middle, double Share)? Draw(Call[] ends, RandomKey random)
    {
        Call End(int index) => ends[(int)(random[index].Uniform * ends.Length)];
        var from = End(0);
        foreach (var to in Enumerable.Range(1, Candidates).Select(End)
            .OrderByDescending(to => Vec.Distance(from.Point, to.Point) / Math.Sqrt(Rise(from) + Rise(to))))
        {
            double[] middle = [.. from.Point];
            Vec.Blend(middle, to.Point, 0.5, middle);
            leg.Region.Project(middle);
            leg.Region.Snap(middle);
            if (ShareOf(middle, from.Point, to.Point) is { } share)
                return (from, to, middle, share);
        }
        return null;
    }
}
