using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Glissade.Numerics;

/// <summary>The vector kernels that methods are written in. The destination comes last, and may be an input.</summary>
/// <remarks>
/// They work on eight lanes whatever the processor, and the runtime splits those where registers are narrower. So the
/// order of a sum, and with it every bit of a result, depends on neither the processor nor the alignment in memory.
/// </remarks>
internal static class Vec
{
    private interface IOperation
    {
        Lanes Of(Lanes x, Lanes y);

        double Of(double x, double y);
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Sum(x, y, default(Product));

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Norm1(ReadOnlySpan<double> x) => Sum(x, x, default(Magnitude));

    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Math.Sqrt(Sum(x, y, default(SquaredDifference)));

    /// <summary>Mixes the bits of a point. Journals store its low half, so it must not change.</summary>
    public static ulong Hash(ReadOnlySpan<double> x)
    {
        ulong hash = 0;
        foreach (var bits in MemoryMarshal.Cast<double, ulong>(x))
        {
            hash = (hash ^ bits) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }
        return hash;
    }

    public static void Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> difference) =>
        Map(x, y, new Step(-1), difference);

    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> product) =>
        Map(x, y, default(Product), product);

    public static void Scale(ReadOnlySpan<double> x, double factor, Span<double> scaled) =>
        Map(x, x, new Multiple(factor), scaled);

    public static double[] Scaled(double[] x, double factor) => Array.ConvertAll(x, entry => factor * entry);

    /// <summary>x + step · direction.</summary>
    public static void Move(ReadOnlySpan<double> x, double step, ReadOnlySpan<double> direction, Span<double> moved) =>
        Map(x, direction, new Step(step), moved);

    /// <summary>x + share · (y − x), which leaves alone a coordinate where the two agree.</summary>
    public static void Blend(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double share, Span<double> blend) =>
        Map(x, y, new Between(share), blend);

    // Unoptimised vector code is slower than scalar code, so these two skip the JIT's first tier.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Map<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, T operation, Span<double> result)
        where T : struct, IOperation
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        var xs = InLanes(x);
        var ys = InLanes(y)[..xs.Length];
        var results = MemoryMarshal.Cast<double, Lanes>(result)[..xs.Length];
        for (var i = 0; i < xs.Length; i++)
            results[i] = operation.Of(xs[i], ys[i]);
        for (var i = xs.Length * Lanes.Count; i < x.Length; i++)
            result[i] = operation.Of(x[i], y[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, T term)
        where T : struct, IOperation
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        var xs = InLanes(x);
        var ys = InLanes(y)[..xs.Length];
        Lanes even = Lanes.Zero, odd = Lanes.Zero;
        for (var i = 1; i < xs.Length; i += 2)
        {
            even += term.Of(xs[i - 1], ys[i - 1]);
            odd += term.Of(xs[i], ys[i]);
        }
        if (xs.Length % 2 == 1)
            even += term.Of(xs[^1], ys[^1]);
        var rest = 0.0;
        for (var i = xs.Length * Lanes.Count; i < x.Length; i++)
            rest += term.Of(x[i], y[i]);
        if (xs.IsEmpty)
            return rest;

        var eight = even + odd;
        var four = eight.GetLower() + eight.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1] + rest;
    }

    private static ReadOnlySpan<Lanes> InLanes(ReadOnlySpan<double> x) => MemoryMarshal.Cast<double, Lanes>(x);

    private readonly struct Product : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => x * y;

        public double Of(double x, double y) => x * y;
    }

    private readonly struct Magnitude : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => Vector512.Abs(x);

        public double Of(double x, double y) => Math.Abs(x);
    }

    private readonly struct SquaredDifference : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => (x - y) * (x - y);

        public double Of(double x, double y) => (x - y) * (x - y);
    }

    private readonly struct Multiple(double factor) : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => x * factor;

        public double Of(double x, double y) => x * factor;
    }

    private readonly struct Step(double step) : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => x + y * step;

        public double Of(double x, double y) => x + y * step;
    }

    private readonly struct Between(double share) : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Of(Lanes x, Lanes y) => x + (y - x) * share;

        public double Of(double x, double y) => x + (y - x) * share;
    }
}
