using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Glissade.Numerics;

/// <summary>
/// A counter-based generator: a node in a tree of random streams. What a node gives depends only on the path to it,
/// so any thread can draw any direction, in any order. Its fills all read one stream: use one of them per node.
/// </summary>
internal readonly struct RandomKey(long seed)
{
    private const ulong Golden = 0x9E3779B97F4A7C15, First = 0xBF58476D1CE4E5B9, Second = 0x94D049BB133111EB;
    private const int Block = 32;

    private readonly ulong bits = Mix((ulong)seed + Golden);

    /// <summary>A seed for the objective, in [0, 2³¹).</summary>
    public int Seed => (int)(bits >> 33);

    /// <summary>Uniform on (0, 1).</summary>
    public double Uniform => ((bits >> 12) + 0.5) / (1L << 52);

    public RandomKey this[long child] => new((long)(bits + Golden * (ulong)child));

    /// <summary>Standard normal numbers, to single precision.</summary>
    public void FillGaussian(Span<double> destination) => Fill<Gaussian>(destination);

    /// <summary>Numbers of density exp(−|x|) / 2, to single precision.</summary>
    public void FillLaplace(Span<double> destination) => Fill<Laplace>(destination);

    /// <summary>+1 or −1, with equal chance: the signs of <see cref="FillLaplace"/>.</summary>
    public void FillSigns(Span<double> destination) => Fill<Signs>(destination);

    /// <summary>The 32 random bits behind a fill's number, for checking the vector code against scalar code.</summary>
    internal int Word(int index) => (int)(Mix(~bits + Golden * (ulong)(index / 2)) >> (32 * (index % 2)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill<T>(Span<double> destination)
        where T : struct, IDistribution
    {
        // The complement keeps this stream apart from the one that names the children.
        var counters = Vector512.CreateSequence(~bits, Golden);
        var stride = Vector512.Create(unchecked(8 * Golden));
        Span<double> spare = stackalloc double[Block];
        for (var done = 0; done < destination.Length; done += Block, counters += stride + stride)
        {
            var (low, high) = T.From(Mix(counters).AsInt32(), Mix(counters + stride).AsInt32());
            var rest = destination[done..];
            var block = rest.Length >= Block ? rest[..Block] : spare;
            Vector512.WidenLower(low).CopyTo(block);
            Vector512.WidenUpper(low).CopyTo(block[8..]);
            Vector512.WidenLower(high).CopyTo(block[16..]);
            Vector512.WidenUpper(high).CopyTo(block[24..]);
        }
        var tail = destination.Length % Block;
        spare[..tail].CopyTo(destination[^tail..]);
    }

    // The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * First;
        z = (z ^ (z >> 27)) * Second;
        return z ^ (z >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Mix(Vector512<ulong> z)
    {
        z = (z ^ (z >> 30)) * First;
        z = (z ^ (z >> 27)) * Second;
        return z ^ (z >> 31);
    }

    /// <summary>−ln u, for u uniform on (0, 1) from the top 23 bits of each word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Exponential(Vector512<int> words)
    {
        // u = m · 2ᵉ with m in [1/√2, √2), where the series of ln m = 2 artanh((m − 1) / (m + 1)) is short.
        var rootOfHalf = Vector512.Create(0.70710678f).AsInt32();
        var offset = Vector512.ConvertToSingle((words >>> 8) | Vector512<int>.One).AsInt32() - rootOfHalf;
        var minusE = Vector512.ConvertToSingle(Vector512.Create(24) - (offset >> 23));
        var m = ((offset & Vector512.Create(0x7FFFFF)) + rootOfHalf).AsSingle();
        var s = (Floats.One - m) / (Floats.One + m);
        var square = s * s;
        var series = Horner(Horner(Horner(Vector512.Create(2f / 7), square, 2f / 5), square, 2f / 3), square, 2);
        return Vector512.MultiplyAddEstimate(minusE, Vector512.Create(0.69314718f), s * series);
    }

    /// <summary>Flips the sign wherever the lowest bit of the word is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Signed(Floats x, Vector512<int> words) => x ^ (words << 31).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Horner(Floats sum, Floats x, float coefficient) =>
        Vector512.MultiplyAddEstimate(sum, x, Vector512.Create(coefficient));

    private interface IDistribution
    {
        static abstract (Floats, Floats) From(Vector512<int> first, Vector512<int> second);
    }

    /// <summary>Box and Muller's transform. An angle on half the circle needs no reduction of its range.</summary>
    private readonly struct Gaussian : IDistribution
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Floats, Floats) From(Vector512<int> first, Vector512<int> second)
        {
            var radius = Vector512.Sqrt(Exponential(first) * 2);
            var angle = Vector512.ConvertToSingle((second >> 8) | Vector512<int>.One) * (MathF.PI / (1 << 24));
            var square = angle * angle;
            var sine = Horner(Horner(Vector512.Create(-1f / 39916800), square, 1f / 362880), square, -1f / 5040);
            sine = Horner(Horner(Horner(sine, square, 1f / 120), square, -1f / 6), square, 1) * angle;
            var cosine = Horner(Horner(Vector512.Create(-1f / 3628800), square, 1f / 40320), square, -1f / 720);
            cosine = Horner(Horner(Horner(cosine, square, 1f / 24), square, -1f / 2), square, 1);
            return (Signed(radius * cosine, second), radius * sine);
        }
    }

    private readonly struct Laplace : IDistribution
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Floats, Floats) From(Vector512<int> first, Vector512<int> second) =>
            (Signed(Exponential(first), first), Signed(Exponential(second), second));
    }

    private readonly struct Signs : IDistribution
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Floats, Floats) From(Vector512<int> first, Vector512<int> second) =>
            (Signed(Floats.One, first), Signed(Floats.One, second));
    }
}
