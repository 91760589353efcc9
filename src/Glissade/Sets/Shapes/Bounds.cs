using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>The least box around a set, in the coordinates of a run, and the way back to the user's units.</summary>
internal sealed class Bounds
{
    // Ranges within this ratio of each other are left as they are.
    private const double Comparable = 8;

    // Squares of lengths must not vanish.
    private const double Narrowest = 1e-150;

    private readonly int[] pinned;

    public Bounds(double[] lower, double[] upper, double[]? units = null)
    {
        (Lower, Upper, Units) = (lower, upper, units);
        pinned = [.. Enumerable.Range(0, lower.Length).Where(i => lower[i] == upper[i])];
        for (var i = 0; i < lower.Length; i++)
        {
            if (Range(i) is > 0 and < Narrowest and var range)
            {
                throw Numbers.Refusal(
                    "set", $"Variable {i + 1} has a range of {range:G3}, but must have none or at least 1e-150.");
            }
            (Widest, DiagonalL1) = (Math.Max(Widest, Range(i)), DiagonalL1 + Range(i));
        }
        Diagonal = Vec.Distance(lower, upper);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>
    /// The user's value of one unit of each coordinate, or null if all are 1. They are powers of two, so that nothing
    /// is rounded on the way there or back.
    /// </summary>
    public double[]? Units { get; }

    public int Dimension => Lower.Length;

    /// <summary>The number of variables that are not pinned.</summary>
    public int Free => Dimension - pinned.Length;

    public double Widest { get; }

    /// <summary>The box's diameter in the 1-norm.</summary>
    public double DiagonalL1 { get; }

    public double Diagonal { get; }

    public static Bounds Around(double[] center, double radius) =>
        new([.. center.Select(middle => middle - radius)], [.. center.Select(middle => middle + radius)]);

    /// <summary>
    /// Takes bounds in the user's units, and stretches the narrow variables if some are far narrower. A range that is
    /// only rounding, as a share of its variable's size, has no room for a probe: that variable is pinned.
    /// </summary>
    public static Bounds Stretched(
        double[] lower, double[] upper, double rounding = 16 * Numbers.Epsilon, double comparable = Comparable)
    {
        upper = [.. lower.Zip(upper, (least, most) => most - least > rounding * Math.Abs(least) ? most : least)];
        var plain = new Bounds(lower, upper);
        if (UnitsFor(Enumerable.Range(0, lower.Length).Select(plain.Range), comparable) is not { } units)
            return plain;
        return new([.. lower.Select((end, i) => end / units[i])], [.. upper.Select((end, i) => end / units[i])], units);
    }

    /// <summary>Units in which all ranges are about as wide as the widest, or null if they are comparable.</summary>
    public static double[]? UnitsFor(IEnumerable<double> ranges, double comparable = Comparable)
    {
        var widest = ranges.Max();
        if (ranges.All(range => range == 0 || comparable * range >= widest))
            return null;
        return [.. ranges.Select(range => range > 0 ? Math.ScaleB(1, (int)Math.Round(Math.Log2(range / widest))) : 1)];
    }

    public double Range(int variable) => Upper[variable] - Lower[variable];

    public double[] Middle() => [.. Lower.Select((lower, i) => lower + Range(i) / 2)];

    public void ToUser(Span<double> point)
    {
        if (Units is not null)
            TensorPrimitives.Multiply(point, Units, point);
    }

    public void FromUser(Span<double> point)
    {
        if (Units is not null)
            TensorPrimitives.Divide(point, Units, point);
    }

    /// <summary>A linear minimisation in the user's units, as one in these coordinates, for one thread.</summary>
    public LinearMinimizer FromUser(LinearMinimizer minimize)
    {
        if (Units is null)
            return minimize;
        var userDirection = new double[Dimension];
        return (direction, vertex) =>
        {
            TensorPrimitives.Divide(direction, Units, userDirection);
            minimize(userDirection, vertex);
            FromUser(vertex);
        };
    }

    public void RestorePinned(Span<double> point)
    {
        foreach (var i in pinned)
            point[i] = Lower[i];
    }

    public void ClearPinned(Span<double> direction)
    {
        foreach (var i in pinned)
            direction[i] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clamp(ReadOnlySpan<double> point, Span<double> clamped)
    {
        var i = 0;
        for (; i <= Dimension - Vector<double>.Count; i += Vector<double>.Count)
            Vector.ClampNative(new(point[i..]), new Vector<double>(Lower, i), new(Upper, i)).CopyTo(clamped[i..]);
        for (; i < Dimension; i++)
            clamped[i] = double.ClampNative(point[i], Lower[i], Upper[i]);
    }

    /// <summary>The least distance from a variable that is not pinned to one of its bounds; negative outside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Clearance(ReadOnlySpan<double> point)
    {
        var (least, i) = (double.PositiveInfinity, 0);
        var lanes = new Vector<double>(least);
        for (; i <= Dimension - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> x = new(point[i..]), lower = new(Lower, i), upper = new(Upper, i);
            var room = Vector.MinNative(lanes, Vector.MinNative(x - lower, upper - x));
            lanes = Vector.ConditionalSelect(Vector.LessThan(lower, upper), room, lanes);
        }
        for (var lane = 0; lane < Vector<double>.Count; lane++)
            least = Math.Min(least, lanes[lane]);
        for (; i < Dimension; i++)
            least = Range(i) > 0 ? Math.Min(least, Math.Min(point[i] - Lower[i], Upper[i] - point[i])) : least;
        return least;
    }
}
