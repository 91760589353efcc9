namespace Glissade.Numerics;

/// <summary>The standard normal law, in logarithms that stay finite far into its tail. Good to a few digits.</summary>
internal static class Gaussian
{
    // Below this the asymptotic series take over.
    private const double Tail = -4;

    /// <summary>ln Φ(z).</summary>
    public static double LogChance(double z) =>
        z < Tail ? LogDensity(z) + Math.Log(-z / (1 + z * z)) : Math.Log(Chance(z));

    /// <summary>ln E max(z + Z, 0) = ln(φ(z) + zΦ(z)).</summary>
    public static double LogExpectedExcess(double z) =>
        z < Tail ? LogDensity(z) - Math.Log(z * z + 3) : Math.Log(Math.Exp(LogDensity(z)) + z * Chance(z));

    private static double LogDensity(double z) => -(z * z + Math.Log(Math.Tau)) / 2;

    /// <summary>Abramowitz and Stegun, 26.2.17.</summary>
    private static double Chance(double z)
    {
        var t = 1 / (1 + 0.2316419 * Math.Abs(z));
        var series = t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
        var tail = Math.Exp(LogDensity(z)) * series;
        return z < 0 ? tail : 1 - tail;
    }
}
