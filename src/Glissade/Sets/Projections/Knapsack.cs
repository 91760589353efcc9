using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Glissade.Sets.Projections;

/// <summary>
/// The projection onto lower ≤ u ≤ upper with ⟨sizes, u⟩ equal to a total, or at most it, in the norm Σ uᵢ²/weightsᵢ.
/// It is uᵢ = clamp(pointᵢ − λ sizesᵢ weightsᵢ) for one λ. The total is piecewise linear in λ, so Newton's method, kept
/// within a bracket, ends on it exactly after a few passes, each vectorised and with no scratch space.
/// </summary>
internal readonly ref struct Knapsack(
    Column lower, Column upper, Column sizes, Column weights, double total, bool atMost)
{
    private const int Block = 256;

    private readonly Column lower = lower, upper = upper, sizes = sizes, weights = weights;

    public static void OntoSimplex(ReadOnlySpan<double> point, double total, Span<double> nearest) =>
        new Knapsack(new(0), new(double.PositiveInfinity), new(1), new(1), total, atMost: false)
            .Project(point, nearest);

    /// <summary>The two spans may be the same.</summary>
    public void Project(ReadOnlySpan<double> point, Span<double> nearest)
    {
        point.CopyTo(nearest);

        // For a far point λ is too coarse to meet the total. The shifted point is near, and has the same projection.
        var isMet = false;
        for (var round = 0; round < 24 && !isMet; round++)
        {
            (var shift, isMet) = Solve(nearest, atMost && round == 0);
            Shift(nearest, shift, clamp: isMet);
        }
        if (!isMet)
            Shift(nearest, 0, clamp: true);
    }

    private (double Shift, bool IsMet) Solve(ReadOnlySpan<double> point, bool mayFallShort)
    {
        var (shift, below, above) = (0.0, double.NegativeInfinity, double.PositiveInfinity);
        for (var step = 0; step < 200; step++)
        {
            var (sum, size, slope) = Measure(point, 0, point.Length, shift);
            var excess = sum - total;
            if (!(Math.Abs(excess) > 16 * Numbers.Epsilon * size) || (mayFallShort && step == 0 && excess < 0))
                return (shift, true);
            (below, above) = excess > 0 ? (shift, above) : (below, shift);

            var next = shift + excess / slope;
            if (next == shift)
                break;
            if (!(next > below && next < above))
            {
                if (double.IsInfinity(above - below))
                    (below, above) = Bracket(point, below, above);
                next = step < 16 ? below / 2 + above / 2 : MiddleDouble(below, above);
                if (!(next > below && next < above))
                    break;
            }
            shift = next;
        }
        return (shift, false);
    }

    /// <summary>Halves the count of doubles between two of one sign, so that any bracket closes in 64 steps.</summary>
    private static double MiddleDouble(double x, double y) => Math.CopySign(
        BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(Math.Abs(x)) / 2 + BitConverter.DoubleToInt64Bits(Math.Abs(y)) / 2),
        x + y);

    /// <summary>
    /// Closes a bracket with shifts past which every variable is at a bound, or holds the whole total.
    /// </summary>
    private (double Below, double Above) Bracket(ReadOnlySpan<double> point, double below, double above)
    {
        var (spare, least, most) = (total, double.PositiveInfinity, double.NegativeInfinity);
        for (var i = 0; i < point.Length; i++)
            spare -= sizes[i] * lower[i];
        for (var i = 0; i < point.Length; i++)
        {
            var (rate, top) = (sizes[i] * weights[i], Math.Min(upper[i], lower[i] + spare / sizes[i]));
            (least, most) = (Math.Min(least, (point[i] - top) / rate), Math.Max(most, (point[i] - lower[i]) / rate));
        }
        var margin = Math.Max(Math.Abs(least), Math.Abs(most)) / 1024;
        return (Math.Max(below, least - margin), Math.Min(above, most + margin));
    }

    /// <summary>
    /// The total at a shift, the size of its terms and how fast it falls. Halving keeps long sums accurate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Sum, double Size, double Slope) Measure(
        ReadOnlySpan<double> point, int start, int end, double shift)
    {
        if (end - start > Block)
        {
            var left = Measure(point, start, (start + end) / 2, shift);
            var right = Measure(point, (start + end) / 2, end, shift);
            return (left.Sum + right.Sum, left.Size + right.Size, left.Slope + right.Slope);
        }

        Lanes sums = default, magnitudes = default, slopes = default;
        var i = start;
        for (; i <= end - Lanes.Count; i += Lanes.Count)
        {
            Lanes each = sizes.From(i), rate = each * weights.From(i);
            var moved = Vector512.Create<double>(point[i..]) - shift * rate;
            var held = Vector512.ClampNative(moved, lower.From(i), upper.From(i));
            sums += each * held;
            magnitudes += Vector512.Abs(each * held);
            slopes += Vector512.Equals(moved, held) & (each * rate);
        }
        var (sum, size, slope) = (Vector512.Sum(sums), Vector512.Sum(magnitudes), Vector512.Sum(slopes));
        for (; i < end; i++)
        {
            double rate = sizes[i] * weights[i], moved = point[i] - shift * rate;
            var held = double.ClampNative(moved, lower[i], upper[i]);
            sum += sizes[i] * held;
            size += Math.Abs(sizes[i] * held);
            slope += moved == held ? sizes[i] * rate : 0;
        }
        return (sum, size, slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift(Span<double> point, double shift, bool clamp)
    {
        var i = 0;
        for (; i <= point.Length - Lanes.Count; i += Lanes.Count)
        {
            var moved = Vector512.Create<double>(point[i..]) - shift * (sizes.From(i) * weights.From(i));
            (clamp ? Vector512.ClampNative(moved, lower.From(i), upper.From(i)) : moved).CopyTo(point[i..]);
        }
        for (; i < point.Length; i++)
        {
            var moved = point[i] - shift * (sizes[i] * weights[i]);
            point[i] = clamp ? double.ClampNative(moved, lower[i], upper[i]) : moved;
        }
    }
}

/// <summary>A number for each variable or, if there are none, one number for all.</summary>
internal readonly ref struct Column(ReadOnlySpan<double> each, double all = 0)
{
    private readonly ReadOnlySpan<double> each = each;

    public Column(double all) : this([], all) { }

    public double this[int index] => each.IsEmpty ? all : each[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes From(int index) => each.IsEmpty ? Vector512.Create(all) : Vector512.Create(each[index..]);
}
