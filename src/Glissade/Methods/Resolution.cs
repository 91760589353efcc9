using System.Globalization;
using System.Numerics;

namespace Glissade;

/// <summary>
/// How finely an exact objective resolves. Its values may be printed to a few digits, computed in single precision, or
/// jitter with the tolerance of some inner solver, and a difference quotient has to rise above that.
/// </summary>
internal sealed class Resolution(Run run)
{
    private const int Samples = 4;

    private double quantum, jitter, fromPoint;

    /// <summary>The likely error of one value.</summary>
    public double Noise => Math.Max(Math.Max(quantum / 2, jitter), fromPoint);

    /// <summary>A first guess at a step over which the objective changes by more than its noise.</summary>
    public double Stride { get; private set; }

    /// <summary>
    /// Takes a few equal steps from the start, lengthening them until the values move. The third differences of so short
    /// a line are all noise (Moré and Wild, 2011).
    /// </summary>
    public IEnumerable<Probes> Measure()
    {
        var line = new Points(run.Domain.Dimension);
        var point = new double[run.Start.Length];
        var far = Opening.Wander(run, 1, run.Random[0]);
        for (var share = 1e-7; share < 0.1; share *= 50)
        {
            line.Clear();
            for (var i = 1; i <= Samples + 1; i++)
            {
                Vec.Blend(run.Start, far, i * share, point);
                line.Add(point, 0);
            }
            yield return line;

            Observe(line.Values);
            var hasTies = line.Values.ToArray().Distinct().Count() < Samples;
            if (!hasTies)
                jitter = Jitter(line.Values);
            var precision = Noise > 0 ? Math.Min(Noise / Math.Abs(run.StartValue), 1) : 0;
            Stride = run.Domain.Diameter() * Math.Max(share, Math.Sqrt(precision) / 3);
            if (!hasTies || precision > 1e-9)
                yield break;
        }
    }

    /// <summary>Reads the last digit in use off fresh values. With significant digits it moves as the values do.</summary>
    public void Observe(ReadOnlySpan<double> values)
    {
        double binary = double.PositiveInfinity, tens = double.PositiveInfinity;
        var seen = 0;
        for (var i = 0; i < values.Length && seen < 2 * Samples; i++)
        {
            if (!double.IsNormal(values[i]) || values[..i].Contains(values[i]))
                continue;
            binary = Math.Min(binary, LastBinaryPlace(values[i]));
            tens = Math.Min(tens, LastDecimalPlace(values[i]));
            seen++;
        }
        // A few values may all end in zeros by chance.
        if (seen > 0 && (seen >= Samples || quantum == 0 || Math.Max(binary, tens) < quantum))
            quantum = Math.Max(binary, tens);
    }

    /// <summary>A point is rounded too, and that moves the value by its slope.</summary>
    public void Observe(Cut plane) => fromPoint = Numbers.Epsilon * Vec.Norm(plane.Normal) * Vec.Norm(plane.Anchor) / 2;

    private static double Jitter(ReadOnlySpan<double> v)
    {
        Tally squares = default;
        for (var i = 3; i < v.Length; i++)
            squares.Add(Math.Abs(v[i] - 3 * v[i - 1] + 3 * v[i - 2] - v[i - 3]));
        return squares.Count > 0 ? squares.Mean / 2 : 0;
    }

    private static double LastBinaryPlace(double value) => Math.ScaleB(
        1, Math.ILogB(value) - 52 + BitOperations.TrailingZeroCount(BitConverter.DoubleToInt64Bits(value) | (1L << 52)));

    private static double LastDecimalPlace(double value)
    {
        var text = Math.Abs(value).ToString("E13", CultureInfo.InvariantCulture);
        if (double.Parse(text, CultureInfo.InvariantCulture) != Math.Abs(value))
            return 0;
        var decimals = text[..15].TrimEnd('0').Length - 2;
        return Math.Pow(10, int.Parse(text[16..], CultureInfo.InvariantCulture) - decimals);
    }
}
