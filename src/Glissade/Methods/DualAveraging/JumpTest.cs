using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// Finds out whether a scenario's value jumps, in which case its slope is not that of the mean. Over a short segment
/// the secant of a convex function lies between the slopes at the two ends, and that of a smooth one nearly so. A jump
/// puts it outside.
/// </summary>
internal sealed class JumpTest(Leg leg)
{
    // The segment, as a share of the leg's diameter. It must be so many difference intervals long to show anything.
    private const double SegmentShare = 0.03, FewestIntervals = 20;

    // There are so many tests before the first step, and then one whenever the calls have grown by this factor.
    private const int FirstTests = 2;
    private const double Growth = 1.3;

    // Jumps matter once they make up this share of the slopes, in the root mean square.
    private const double JumpShare = 0.1;

    private readonly Points points = new(leg.Domain.Dimension);
    private double excesses, slopes;
    private long tests, due;

    public bool HasFoundJumps => excesses > JumpShare * JumpShare * slopes;

    /// <summary>Tests at a point, if a test is due.</summary>
    public IEnumerable<Probes> At(double[] point, double interval)
    {
        while (tests < FirstTests || leg.Context.Evaluations >= due)
        {
            var random = leg.Random[-2][tests++];
            due = (long)(Growth * (leg.Context.Evaluations + 2 * leg.Domain.AffineDimension + FewestIntervals));
            double[] far = new double[point.Length], near = new double[point.Length];
            random.FillSigns(far);
            Vec.Move(point, SegmentShare * leg.Diameter / Math.Sqrt(point.Length), far, far);
            leg.Region.Project(far);
            var length = Vec.Distance(point, far);
            if (length < FewestIntervals * interval)
                yield break;
            points.Clear();
            foreach (var share in (ReadOnlySpan<double>)[0, interval / length, 1 - interval / length, 1])
            {
                Vec.Blend(point, far, share, near);
                points.Add(near, random.Seed);
            }
            yield return points;
            Read(points.Values, interval, length);
        }
    }

    private void Read(ReadOnlySpan<double> v, double interval, double length)
    {
        double first = (v[1] - v[0]) / interval, last = (v[3] - v[2]) / interval, secant = (v[3] - v[0]) / length;
        var outside =
            Math.Abs(secant - Math.Clamp(secant, double.MinNumber(first, last), double.MaxNumber(first, last)));
        var excess = Math.Max(outside - NoiseModel.MostErrors * leg.Noise.Error / interval, 0);
        if (!v.Contains(double.NaN))
            (excesses, slopes) = (excesses + excess * excess, slopes + (first * first + last * last) / 2);
    }
}
