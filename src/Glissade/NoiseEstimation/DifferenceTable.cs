using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.NoiseEstimation;

/// <summary>
/// Measures how finely the objective resolves, for the <see cref="NoiseModel"/>. Values may be printed to a few digits,
/// or jitter with the tolerance of an inner solver. The third differences along a short line are all noise (Moré and
/// Wild, 2011), so it takes a few equal steps from a point, and lengthens them until the values clearly move.
/// </summary>
internal sealed class DifferenceTable(Leg leg)
{
    private const int Samples = 5, MostFailedLines = 4;

    // Steps, as shares of the way across the set: the first, the longest, and the shortest after a convex line.
    private const double FirstStep = 1e-7, LongestStep = 0.02, ShortestStep = 1e-12;

    // Beyond this step the third differences are those of the objective's own shape.
    private const double LongestStepForJitter = 1e-3;

    // From one line to the next. The values have moved clearly once they rise by so many times the jitter.
    private const double Lengthening = 50, Shortening = 30, ClearRise = 30;

    // A line is rough if its third differences are so many times the last digit, and convex unless a second difference
    // is negative by this share of them.
    private const double RoughQuanta = 1e4, ConvexSlack = 1e-3;

    // The golden section, which is far from every simple fraction of a stair.
    private const double Between = 0.382;

    private readonly NoiseModel noise = leg.Noise;
    private readonly Points line = new(leg.Domain.Dimension);

    /// <summary>A first guess at the best step for a forward difference.</summary>
    public double Interval { get; private set; }

    public IEnumerable<Probes> Measure()
    {
        noise.ResetResolution();
        var far = leg.Domain.RandomPoint(leg.Start, 1, leg.Random[0]);
        var (step, shortest, rise) = (FirstStep, FirstStep, 0.0);
        for (var failedLines = 0; failedLines < MostFailedLines;)
        {
            yield return Along(far, step);
            noise.ObserveDigits(line.Values);
            double[] levels = [.. line.Values.ToArray().Where(double.IsFinite).Distinct().Order()];
            var answered = Moments.Of(line.Values).Count;
            if (answered < 2)
            {
                far = leg.Domain.RandomPoint(leg.Start, 1, leg.Random[0][++failedLines]);
                continue;
            }
            var hasTies = levels.Length < Math.Max(answered - 1, 2);
            rise = levels[^1] - levels[0];
            if (!hasTies && step <= shortest && IsRoughAndConvex(line.Values))
            {
                if (step < ShortestStep)
                {
                    noise.Jitter = noise.Quantum;
                    break;
                }
                shortest = step /= Shortening;
                continue;
            }
            if (!hasTies && (noise.Jitter == 0 || step < LongestStepForJitter))
                noise.Jitter = Math.Max(noise.Jitter, Roughness(line.Values));
            var hasMoved = rise > ClearRise * noise.Jitter || noise.Jitter <= 2 * noise.Quantum;
            if (step == LongestStep || (!hasTies && hasMoved))
                break;
            step = Lengthen(step);
        }

        foreach (var probes in TestForStairs())
            yield return probes;

        // A forward difference errs least at √(noise/curvature). The rise, which is along one direction of n, is all
        // that hints at the curvature so far.
        var curvature = rise / ((Samples - 1) * step) * Math.Sqrt(leg.Domain.AffineDimension);
        var balanced = curvature > 0 ? Math.Sqrt(noise.Error / curvature) : step;
        Interval = leg.Domain.Diameter() * Math.Clamp(balanced, shortest, LongestStep);
    }

    private static double SecondDifference(ReadOnlySpan<double> v, int last) => v[last] - 2 * v[last - 1] + v[last - 2];

    private static double Roughness(ReadOnlySpan<double> v)
    {
        Moments differences = default;
        for (var i = 3; i < v.Length; i++)
            differences.Add(Math.Abs(v[i] - 3 * v[i - 1] + 3 * v[i - 2] - v[i - 3]));
        return differences.Count > 0 ? differences.Mean / 2 : 0;
    }

    /// <summary>
    /// Rounded values can rise in equal stairs, which hide the rounding if their digits do too, as they do once they
    /// have been scaled. A call between two of them shows it.
    /// </summary>
    private IEnumerable<Probes> TestForStairs()
    {
        double[] v = [.. line.Values], point = new double[leg.Domain.Dimension];
        var rounding = 8 * Numbers.Epsilon * Numbers.Peak(v);
        if (v[0] == v[1] || !Enumerable.Range(2, Samples - 2).All(i => Math.Abs(SecondDifference(v, i)) <= rounding))
            yield break;
        Vec.Blend(line[0], line[1], Between, point);
        yield return line.Clear().Add(point, seed: 0);
        var miss = Math.Abs(v[0] + Between * (v[1] - v[0]) - line.Values[0]);
        if (miss > Significance.Clear * Math.Max(rounding, noise.Error))
            noise.Jitter = 2 * miss;
    }

    private Points Along(double[] far, double step)
    {
        var point = new double[far.Length];
        line.Clear();
        for (var i = 1; i <= Samples; i++)
        {
            Vec.Blend(leg.Start, far, i * step, point);
            line.Add(point, seed: 0);
        }
        return line;
    }

    /// <summary>A value with few digits says that the next line had better be much longer.</summary>
    private double Lengthen(double step)
    {
        var size = Math.Abs(leg.StartValue);
        return Math.Min(
            Math.Max(Lengthening * step, noise.Error < size ? Math.Sqrt(noise.Error / size) : 0), LongestStep);
    }

    /// <summary>
    /// Noise bends a line both ways. If a rough one bends only upwards, that is the objective's own shape: the set is
    /// vast for it, or the start is on an edge where its slope is infinite.
    /// </summary>
    private bool IsRoughAndConvex(ReadOnlySpan<double> v)
    {
        var roughness = Roughness(v);
        var holds = noise.Kind != Noise.Independent && roughness > RoughQuanta * noise.Quantum;
        for (var i = 2; i < v.Length; i++)
            holds &= SecondDifference(v, i) > -ConvexSlack * roughness;
        return holds;
    }
}
