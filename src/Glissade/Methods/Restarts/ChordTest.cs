using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Calls halfway between earlier calls, where a convex objective is no higher than their mean. That takes one call a
/// test, and looks where the descent has been, which rays from its end do not.
/// </summary>
internal sealed class ChordTest(Leg leg)
{
    // The ends lie above the answer by this share of all gain, to leave out the crowd around it.
    private const double LeastRise = 1e-3;

    // One end is drawn, and the other is the best of so many: far off and low, as along a curved valley.
    private const int Candidates = 6;

    // A value is off by at most so many times its error, and this share of the values' rise and of all gain.
    private const double ErrorSlack = 4, RiseSlack = 1e-6;

    public bool HasPassed { get; private set; } = true;

    public IEnumerable<Probes> Steps(int count)
    {
        var gain = leg.Context.Reference - leg.StartValue;
        Call[] ends =
            [.. leg.Context.Archive.Calls.Where(call => !call.IsEarlier && Rise(call) > LeastRise * gain)];
        var (middles, middle) = (new Points(leg.Domain.Dimension), new double[leg.Domain.Dimension]);
        List<double> chords = [];
        for (var k = 0; k < count && ends.Length > 1; k++)
        {
            var (a, b) = Draw(ends, leg.Random[2][k]);
            Vec.Blend(a.Point, b.Point, 0.5, middle);
            double[] inside = [.. middle];
            leg.Region.Project(inside);

            // Probes may have been allowed outside the set.
            if (Vec.Distance(inside, middle) > Numbers.Epsilon * Vec.Norm(middle) * middle.Length)
                continue;
            middles.Add(inside, seed: 0);
            chords.Add((a.Value + b.Value) / 2);
        }
        if (middles.Count > 0)
            yield return middles;
        foreach (var (i, chord) in chords.Index())
        {
            var error = Math.Max(leg.Noise.Error, Numbers.Epsilon * Math.Abs(chord));
            var slack = ErrorSlack * error + RiseSlack * (chord - leg.StartValue + gain);
            HasPassed &= !(middles.Values[i] > chord + slack);
        }
    }

    private double Rise(Call call) => call.Value - leg.StartValue;

    private (Call A, Call B) Draw(Call[] ends, RandomKey random)
    {
        Call End(int index) => ends[(int)(random[index].Uniform * ends.Length)];
        var a = End(0);
        return (a, Enumerable.Range(1, Candidates).Select(End)
            .MaxBy(b => Vec.Distance(a.Point, b.Point) / Math.Sqrt(Rise(a) + Rise(b))));
    }
}
