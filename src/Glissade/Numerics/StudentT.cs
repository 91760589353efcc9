namespace Glissade.Numerics;

internal static class StudentT
{
    /// <summary>The quantile of the normal distribution that 3.5% lie above.</summary>
    public const double Normal = 1.8119106729525978;

    public const double Tail = 0.035;

    /// <summary>
    /// The same for so many degrees of freedom: exact for 1 and 2, and then within 0.2% (Abramowitz and Stegun,
    /// 26.7.5).
    /// </summary>
    public static double Quantile(long freedom)
    {
        const double Z = Normal, S = Z * Z;
        if (freedom <= 2)
            return freedom < 2 ? 1 / Math.Tan(Math.PI * Tail) : (1 - 2 * Tail) / Math.Sqrt(2 * Tail * (1 - Tail));
        var series = ((((79 * S + 776) * S + 1482) * S - 1920) * S - 945) / 92160;
        series = (((3 * S + 19) * S + 17) * S - 15) / 384 + series / freedom;
        series = ((5 * S + 16) * S + 3) / 96 + series / freedom;
        series = (S + 1) / 4 + series / freedom;
        return Z * (1 + series / freedom);
    }
}
