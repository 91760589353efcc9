using Glissade.Numerics;

namespace Glissade.Tests.Claims;

internal static class Draw
{
    public static double Normal(int scenario, int index = 0) => Normal(new RandomKey(scenario)[index]);

    public static double Normal(RandomKey key) =>
        Math.Sqrt(-2 * Math.Log(key[0].Uniform)) * Math.Cos(Math.Tau * key[1].Uniform);

    /// <summary>The normal distribution function, by Simpson's rule.</summary>
    public static double NormalBelow(double z) => 0.5 + z / 600 / Math.Sqrt(Math.Tau) * Enumerable.Range(0, 201)
        .Sum(i => (i is 0 or 200 ? 1 : 2 + 2 * (i % 2)) * Math.Exp(-Math.Pow(z * i / 200, 2) / 2));
}
