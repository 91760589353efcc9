using System.Globalization;
using System.Numerics;
using Glissade.Driver;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods;

/// <summary>
/// How finely an exact objective resolves. Its values may be printed to a few digits, computed in single precision, or
/// jitter with the tolerance of some inner solver, and a difference quotient has to rise above that.
/// </summary>
internal sealed class Resolution(SolverContext context)
{
    private const int Samples = 5;

    // The steps of the first and the last line, as shares of the way across the set.
    private const double Shortest = 1e-7, Longest = 0.02;

    // A line that is bent gives way to a shorter one, unless its steps are below this share.
    private const double Finest = 1e-12;

    private double quantum, size, fromPoint, steepest;

    /// <summary>The likely error of one value.</summary>
    public double Noise => Math.Max(Math.Max(quantum / 2, Jitter), fromPoint);

    /// <summary>The noise that was seen at the start, whatever the digits say.</summary>
    public double Jitter { get; private set; }

    /// <summary>Whether the noise is far above rounding in doubles, beside the objective's range on the set.</summary>
    public bool IsCoarse => steepest > 0 && Noise > 1e-7 * steepest * context.Domain.Diameter();

    /// <summary>Where it was measured.</summary>
    public double[] Start { get; private set; } = [];

    public double StartValue { get; private set; }

    /// <summary>A first guess at the best step for a forward difference.</summary>
    public double Stride { get; private set; }

    /// <summary>
    /// Takes a few equal steps from the start, lengthening them until the values clearly move. The third differences
    /// of so short a line are all noise (Moré and Wild, 2011).
    /// </summary>
    public IEnumerable<Probes> Measure() => Measure(context.Start, context.StartValue);

    /// <summary>Forgets the noise that it knew, and measures from another start.</summary>
    public IEnumerable<Probes> Measure(double[] start, double value)
    {
        (Start, StartValue, Jitter, quantum, fromPoint) = (start, value, 0, 0, 0);
        var line = new Points(context.Domain.Dimension);
        var far = Initialization.Wander(context, 1, context.Random[0]);
        var (share, shortest, rise) = (Shortest, Shortest, 0.0);
        for (var misses = 0; misses < 4;)
        {
            yield return Along(line, far, share);
            Observe(line.Values);
            double[] levels = [.. line.Values.ToArray().Where(double.IsFinite).Distinct().Order()];
            var answered = Moments.Of(line.Values).Count;
            if (answered < 2)
            {
                far = Initialization.Wander(context, 1, context.Random[0][++misses]);
                continue;
            }
            var hasTies = levels.Length < Math.Max(answered - 1, 2);
            rise = levels[^1] - levels[0];
            if (!hasTies && share <= shortest && IsBent(line.Values))
            {
                if (share < Finest)
                {
                    Jitter = quantum;
                    break;
                }
                shortest = share /= 30;
                continue;
            }
            if (!hasTies && (Jitter == 0 || share < 1e-3))
                Jitter = Math.Max(Jitter, Roughness(line.Values));
            if (share == Longest || (!hasTies && (rise > 30 * Jitter || Jitter <= 2 * quantum)))
                break;
            share = Lengthen(share);
        }

        foreach (var probes in LookBetween(line))
            yield return probes;

        // A forward difference errs least at √(noise/curvature). The rise, which is along one direction of n, is all
        // that hints at the curvature so far.
        var curvature = rise / ((Samples - 1) * share) * Math.Sqrt(context.Domain.AffineDimension);
        var balanced = curvature > 0 ? Math.Sqrt(Noise / curvature) : share;
        Stride = context.Domain.Diameter() * Math.Clamp(balanced, shortest, Longest);
    }

    /// <summary>Reads the last digit in use off fresh values. With significant digits it moves as they do.</summary>
    public void Observe(ReadOnlySpan<double> values)
    {
        double binary = double.PositiveInfinity, tens = double.PositiveInfinity;
        var (seen, peak) = (0, 0.0);
        for (var i = 0; i < values.Length && seen < 8; i++)
        {
            if (!double.IsNormal(values[i]) || values[..i].Contains(values[i]))
                continue;
            binary = Math.Min(binary, LastBinaryPlace(values[i]));
            tens = Math.Min(tens, LastDecimalPlace(values[i]));
            (seen, peak) = (seen + 1, Math.Max(peak, Math.Abs(values[i])));
        }
        if (seen == 0)
            return;

        // A few values may all end in zeros by chance, so they raise it only as far as they have grown themselves.
        var most = seen >= 4 || quantum == 0 ? double.PositiveInfinity : quantum * Math.Max(peak / size, 1);
        (quantum, size) = (Math.Min(Math.Max(binary, tens), most), peak);
    }

    /// <summary>A point is rounded too, and that moves the value by its slope.</summary>
    public void Observe(ReadOnlySpan<double> point, double slope)
    {
        fromPoint = Numbers.Epsilon * slope * Vec.Norm(point) / 2;
        steepest = Math.Max(steepest, slope);
    }

    /// <summary>
    /// Rounded values can rise in equal stairs, which hide the rounding if their digits do too, as they do once they
    /// have been scaled. A call between two of them shows it.
    /// </summary>
    private IEnumerable<Probes> LookBetween(Points line)
    {
        const double Share = 0.382;
        double[] v = [.. line.Values], point = new double[context.Domain.Dimension];
        var rounding = 8 * Numbers.Epsilon * Numbers.Peak(v);
        if (v[0] == v[1] || !Enumerable.Range(2, Samples - 2).All(i => Math.Abs(Bend(v, i)) <= rounding))
            yield break;
        Vec.Blend(line[0], line[1], Share, point);
        yield return line.Clear().Add(point, seed: 0);
        var miss = Math.Abs(v[0] + Share * (v[1] - v[0]) - line.Values[0]);
        if (miss > 10 * Math.Max(rounding, Noise))
            Jitter = 2 * miss;
    }

    private Points Along(Points line, double[] far, double share)
    {
        var point = new double[far.Length];
        line.Clear();
        for (var i = 1; i <= Samples; i++)
        {
            Vec.Blend(Start, far, i * share, point);
            line.Add(point, seed: 0);
        }
        return line;
    }

    /// <summary>A value with few digits says that the next line had better be much longer.</summary>
    private double Lengthen(double share)
    {
        var hint = Noise < Math.Abs(StartValue) ? Math.Sqrt(Noise / Math.Abs(StartValue)) : 0;
        return Math.Min(Math.Max(50 * share, hint), Longest);
    }

    /// <summary>
    /// Noise bends a line both ways. If a rough one bends only upwards, that is the objective's own shape: the set is
    /// vast for it, or the start is on an edge where its slope is infinite.
    /// </summary>
    private bool IsBent(ReadOnlySpan<double> v)
    {
        var roughness = Roughness(v);
        var isProjected = context.Noise != Glissade.Noise.Independent && roughness > 1e4 * quantum;
        for (var i = 2; i < v.Length; i++)
            isProjected &= Bend(v, i) > -1e-3 * roughness;
        return isProjected;
    }

    private static double Bend(ReadOnlySpan<double> v, int last) => v[last] - 2 * v[last - 1] + v[last - 2];

    private static double Roughness(ReadOnlySpan<double> v)
    {
        Moments differences = default;
        for (var i = 3; i < v.Length; i++)
            differences.Add(Math.Abs(v[i] - 3 * v[i - 1] + 3 * v[i - 2] - v[i - 3]));
        return differences.Count > 0 ? differences.Mean / 2 : 0;
    }

    private static double LastBinaryPlace(double value)
    {
        var zeros = BitOperations.TrailingZeroCount(BitConverter.DoubleToInt64Bits(value) | (1L << 52));
        return Math.ScaleB(1, Math.ILogB(value) - 52 + zeros);
    }

    private static double LastDecimalPlace(double value)
    {
        var text = Math.Abs(value).ToString("E13", CultureInfo.InvariantCulture);
        if (double.Parse(text, CultureInfo.InvariantCulture) != Math.Abs(value))
            return 0;
        var decimals = text[..15].TrimEnd('0').Length - 2;
        return Math.Pow(10, int.Parse(text[16..], CultureInfo.InvariantCulture) - decimals);
    }
}
