namespace Paper;

/// <summary>
/// MT19937 (Matsumoto and Nishimura, 1998). It gives the numbers of NumPy's <c>RandomState(seed).rand()</c>, so that
/// the experiment can be checked in Python on the very same instance.
/// </summary>
internal sealed class MersenneTwister
{
    private const int Length = 624;

    private readonly uint[] state = new uint[Length];
    private int next;

    public MersenneTwister(uint seed)
    {
        state[0] = seed;
        for (var i = 1u; i < Length; i++)
            state[i] = 1812433253 * (state[i - 1] ^ (state[i - 1] >> 30)) + i;
    }

    public double NextDouble() => ((Next() >> 5) * (double)(1 << 26) + (Next() >> 6)) / (1L << 53);

    private uint Next()
    {
        var joined = (state[next] & 0x80000000) | (state[(next + 1) % Length] & 0x7FFFFFFF);
        var word = state[next] = state[(next + 397) % Length] ^ (joined >> 1) ^ (joined % 2 * 0x9908B0DF);
        next = (next + 1) % Length;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9D2C5680;
        word ^= (word << 15) & 0xEFC60000;
        return word ^ (word >> 18);
    }
}
