namespace Glissade.Methods.Paper;

/// <summary>The parameters of Algorithm 1, by Theorem 1 and its remark on the smooth setting.</summary>
/// <param name="method">The settings, with either L or ε among them.</param>
/// <param name="d">The dimension in which directions are drawn.</param>
/// <param name="diameter">D, in the p-norm.</param>
/// <param name="m2">M₂.</param>
internal sealed class Schedule(ZoScgs method, int d, double diameter, double m2)
{
    /// <summary>L; for a non-smooth objective, that of the smoothed one (Lemma 3 with γ = ε / 2M₂).</summary>
    public double Smoothness => method.Smoothness ?? 2 * Math.Sqrt(d) * (M / Epsilon) * m2;

    /// <summary>γ, where the paper gives one.</summary>
    public double? Smoothing => method is { Smoothness: null, Epsilon: { } epsilon } ? epsilon / (2 * m2) : null;

    /// <summary>
    /// The least N with 7.5·L·D² / ((N + 1)(N + 2)) within the accuracy left to it: smoothing takes half of ε, which
    /// the appendix's rate leaves out.
    /// </summary>
    public long Iterations
    {
        get
        {
            var product = 7.5 * Smoothness * diameter * diameter / (method.Smoothness is null ? Epsilon / 2 : Epsilon);
            return Math.Max((long)Math.Ceiling(Math.Sqrt(product + 0.25) - 1.5), 1);
        }
    }

    private double Epsilon => method.Epsilon ?? double.NaN;

    // The 1-norm is the larger, so M₂ is always a valid M.
    private double M => method.Norm == 1 ? method.LipschitzL1 ?? m2 : m2;

    /// <summary>min{q, ln d}·d^(1 − 2/p), which is κ of Lemma 4 without its √2.</summary>
    private double Kappa => method.Norm == 1 ? Math.Log(d) / d : Math.Min(2, Math.Log(d));

    /// <summary>Bₖ, before rounding, is this times (k + 3)³.</summary>
    private double Growth => method.Smoothness is { } l
        ? Kappa * d * Square(m2 / (l * diameter))
        : Kappa * Square(Epsilon / (M * diameter));

    public static double Zeta(long k) => 3.0 / (k + 3);

    public static double Eta(long k, double smoothness) => 4 * smoothness / (k + 3);

    public double Beta(long k, double smoothness) => smoothness * diameter * diameter / ((k + 1.0) * (k + 2));

    public long Batch(long k) => Cubic(Growth, k);

    /// <summary>Lan and Zhou's batch for samples of variance σ², which the paper's are special cases of.</summary>
    public long Batch(long k, double smoothness, double sigma) => Cubic(Square(sigma / (smoothness * diameter)), k);

    /// <summary>
    /// T: the sum of the batches. Past a million iterations each is taken to be rounded up by a whole one.
    /// </summary>
    public double Directions()
    {
        var (last, exact, sum) = (Iterations, Math.Min(Iterations, 1_000_000), 0.0);
        for (var k = 1; k <= exact; k++)
            sum += Batch(k);
        return last == exact ? sum : sum + Growth * (SumOfCubes(last + 3.0) - SumOfCubes(exact + 3)) + (last - exact);
    }

    // The conversion saturates, so a batch never overflows.
    private static long Cubic(double growth, long k) => Math.Max((long)Math.Ceiling(growth * Math.Pow(k + 3.0, 3)), 1);

    private static double SumOfCubes(double n) => Square(n * (n + 1) / 2);

    private static double Square(double x) => x * x;
}
