namespace Glissade.Methods.DualAveraging;

/// <summary>
/// The pure numbers in <see cref="Adaptive"/>. A rate ρ means that a share ρ/(k + ρ) is renewed at iteration k, so the
/// larger it is, the sooner the past is forgotten. They were fitted to test problems; none is critical.
/// </summary>
/// <param name="Step">The step, as a multiple of the radius.</param>
/// <param name="FirstRadius">The radius at first, as a share of the diameter.</param>
/// <param name="Growth">The radius is at least this many times the distance from the anchor to y.</param>
/// <param name="RadiusRate">How fast the radius shrinks otherwise.</param>
/// <param name="GradientRate">How fast old gradients fade from their sum.</param>
/// <param name="AnchorRate">How fast the anchor follows y.</param>
/// <param name="AverageRate">How fast x follows y.</param>
/// <param name="Lead">
/// Where slopes are measured: 0 is at x, and 1 at y. It stays below 1, since y often lands on a bound, where the slope
/// of a root or a logarithm is infinite.
/// </param>
/// <param name="Control">How much of each correction the running gradient takes in.</param>
/// <param name="Directions">The most directions an iteration.</param>
internal sealed record AdaptiveParameters(
    double Step, double FirstRadius, double Growth, double RadiusRate, double GradientRate, double AnchorRate,
    double AverageRate, double Lead, double Control, int Directions)
{
    /// <summary>For an exact objective.</summary>
    public static AdaptiveParameters Exact => new(
        Step: 0.4, FirstRadius: 0.15, Growth: 1.25, RadiusRate: 0.2,
        GradientRate: 7, AnchorRate: 6, AverageRate: 5, Lead: 0.4, Control: 0.45, Directions: 16);

    /// <summary>For exact slopes of scenarios that differ: a long memory of them.</summary>
    public static AdaptiveParameters Scenarios => new(
        Step: 0.42, FirstRadius: 0.14, Growth: 1, RadiusRate: 0.08,
        GradientRate: 0.1, AnchorRate: 0.4, AverageRate: 4, Lead: 0.8, Control: 0.2, Directions: 32);

    /// <summary>For wide probes, whose every value is noisy.</summary>
    public static AdaptiveParameters Wide => new(
        Step: 0.22, FirstRadius: 1, Growth: 1.8, RadiusRate: 0.15,
        GradientRate: 3.5, AnchorRate: 2.8, AverageRate: 1.6, Lead: 0.55, Control: 0.14, Directions: 6);
}
