using System.Globalization;
using System.Numerics;

namespace Glissade;

/// <summary>
/// How finely an exact objective resolves. Its values may be printed to a few digits, computed in single precision, or
/// jitter with the tolerance of some inner solver, and a difference quotient has to rise above that.
/// </summary>
internal sealed class Resolution(Run run)
{
    private const int Samples = 5;

    // The steps of the first and the last line, as shares of the way across the set.
    private const double Shortest = 1e-7, Longest = 0.02;

    // A line that is bent gives way to a shorter one, unless its steps are below this share.
    private const double Finest = 1e-12;

    private double quantum, fromPoint, steepest;

    /// <summary>The likely error of one value.</summary>
    public double Noise => Math.Max(Math.Max(quantum / 2, Jitter), fromPoint);

    /// <summary>The noise that was seen at the start, whatever the digits say.</summary>
    public double Jitter { get; private set; }

    /// <summary>Whether the noise is far above rounding in doubles, beside the objective's range on the set.</summary>
    public bool IsCoarse => steepest > 0 && Noise > 1e-7 * steepest * run.Domain.Diameter();

    /// <summary>A first guess at the best step for a forward difference.</summary>
    public double Stride { get; private set; }

    /// <summary>
    /// Takes a few equal steps from the start, lengthening them until the values clearly move. The third differences
    /// of so short a line are all noise (Moré and Wild, 2011).
    /// </summary>
    public IEnumerable<Probes> Measure()
    {
        var line = new Points(run.Domain.Dimension);
        var far = Opening.Wander(run, 1, run.Random[0]);
        var (share, shortest, rise) = (Shortest, Shortest, 0.0);
        for (var misses = 0; misses < 4;)
        {
            yield return Along(line, far, share);
            Observe(line.Values);
            double[] levels = [.. line.Values.ToArray().Where(double.IsFinite).Distinct().Order()];
            var answered = Tally.Of(line.Values).Count;
            if (answered < 2)
            {
                far = Opening.Wander(run, 1, run.Random[0][++misses]);
                continue;
            }
            var hasTies = levels.Length < Math.Max(answered - 1, 2);
            rise = levels[^1] - levels[0];
            if (!hasTies && share <= shortest && IsBent(line.Values))
            {
                if (share < Finest)
                    break;
                shortest = share /= 30;
                continue;
            }
            if (!hasTies && (Jitter == 0 || share < 1e-3))
                Jitter = Math.Max(Jitter, Roughness(line.Values));
            if (share == Longest || (!hasTies && (rise > 30 * Jitter || Jitter <= 2 * quantum)))
                break;
            share = Lengthen(share);
        }

        // A forward difference errs least at √(noise/curvature). The rise, which is along one direction of n, is all
        // that hints at the curvature so far.
        var curvature = rise / ((Samples - 1) * share) * Math.Sqrt(run.Domain.Freedom);
        var balanced = curvature > 0 ? Math.Sqrt(Noise / curvature) : share;
        Stride = run.Domain.Diameter() * Math.Clamp(balanced, shortest, Longest);
    }

    /// <summary>Reads the last digit in use off fresh values. With significant digits it moves as they do.</summary>
    public void Observe(ReadOnlySpan<double> values)
    {
        double binary = double.PositiveInfinity, tens = double.PositiveInfinity;
        var seen = 0;
        for (var i = 0; i < values.Length && seen < 8; i++)
        {
            if (!double.IsNormal(values[i]) || values[..i].Contains(values[i]))
                continue;
            binary = Math.Min(binary, LastBinaryPlace(values[i]));
            tens = Math.Min(tens, LastDecimalPlace(values[i]));
            seen++;
        }
        // A few values may all end in zeros by chance.
        if (seen > 0 && (seen >= 4 || quantum == 0 || Math.Max(binary, tens) < quantum))
            quantum = Math.Max(binary, tens);
    }

    /// <summary>A point is rounded too, and that moves the value by its slope.</summary>
    public void Observe(ReadOnlySpan<double> point, double slope)
    {
        fromPoint = Numbers.Epsilon * slope * Vec.Norm(point) / 2;
        steepest = Math.Max(steepest, slope);
    }

    private Points Along(Points line, double[] far, double share)
    {
        var point = new double[far.Length];
        line.Clear();
        for (var i = 1; i <= Samples; i++)
        {
            Vec.Blend(run.Start, far, i * share, point);
            line.Add(point, seed: 0);
        }
        return line;
    }

    /// <summary>A value with few digits says that the next line had better be much longer.</summary>
    private double Lengthen(double share)
    {
        var hint = Noise < Math.Abs(run.StartValue) ? Math.Sqrt(Noise / Math.Abs(run.StartValue)) : 0;
        return Math.Min(Math.Max(50 * share, hint), Longest);
    }

    /// <summary>
    /// Noise bends a line both ways. If a rough one bends only upwards, that is the objective's own shape: the set is
    /// vast for it, or the start is on an edge where its slope is infinite.
    /// </summary>
    private bool IsBent(ReadOnlySpan<double> v)
    {
        var roughness = Roughness(v);
        var isBent = run.Noise != Glissade.Noise.Independent && roughness > 1e4 * quantum;
        for (var i = 2; i < v.Length; i++)
            isBent &= v[i] - 2 * v[i - 1] + v[i - 2] > -1e-3 * roughness;
        return isBent;
    }

    private static double Roughness(ReadOnlySpan<double> v)
    {
        Tally differences = default;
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
