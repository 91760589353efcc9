using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>The mean of a response at a point, as it is predicted.</summary>
/// <param name="Mean">NaN if nothing is known.</param>
/// <param name="Deviation">Its standard deviation. Zero if all readings were alike.</param>
/// <param name="Freedom">The readings less the variables, and at least 2. Zero for fewer than 3 readings.</param>
internal readonly record struct Estimate(double Mean, double Deviation, int Freedom)
{
    // A point that was chosen for its prediction is likelier than others to be one where the model errs. With this
    // factor, intervals hold in 95% of the simulated studies of the benchmark.
    private const double Doubt = 1.45;

    public static Estimate Unknown => new(double.NaN, double.NaN, Freedom: 0);

    /// <summary>Half of the width of its interval.</summary>
    public double Reach => Doubt * StudentT.Quantile(Math.Max(Freedom, 1)) * Deviation;

    /// <summary>Null if the readings cannot show their noise.</summary>
    public (double Low, double High)? Interval => Freedom > 0 && Deviation > 0 ? (Mean - Reach, Mean + Reach) : null;

    /// <summary>The log of the chance that it is at most so far above its mean, with a factor on its doubt.</summary>
    public double LogChanceWithin(double rise, double factor) =>
        Gaussian.LogChance(rise / Math.Max(factor * Deviation, Numbers.Epsilon * Numbers.Scale(Math.Abs(rise))));
}
