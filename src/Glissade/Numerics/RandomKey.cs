namespace Glissade;

/// <summary>
/// A counter-based generator: a node in a tree of random streams. What a node gives depends only on the path to it,
/// so any thread can draw any direction, in any order.
/// </summary>
internal readonly struct RandomKey(long seed)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private readonly ulong bits = Mix((ulong)seed + Golden);

    /// <summary>A seed for the objective, in [0, 2³¹).</summary>
    public int Seed => (int)(bits >> 33);

    /// <summary>Uniform on (0, 1).</summary>
    public double Uniform => ((bits >> 12) + 0.5) / (1L << 52);

    public RandomKey this[long child] => new((long)(bits + Golden * (ulong)child));

    public void FillGaussian(Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i++)
            destination[i] = Math.Sqrt(-2 * Math.Log(this[2 * i].Uniform)) * double.CosPi(2 * this[2 * i + 1].Uniform);
    }

    // The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
