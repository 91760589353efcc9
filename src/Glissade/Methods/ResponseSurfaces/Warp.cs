namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// A rising map of [0, 1] onto itself, under which a response may look more like a Gaussian process (Snelson, Rasmussen
/// and Ghahramani, 2004): ln(1 + kt) / ln(1 + k), and straight beyond the ends.
/// </summary>
/// <param name="Bend">ln(1 + k): the logarithm of its slope at 0 over that at 1.</param>
internal readonly record struct Warp(double Bend)
{
    private const double Straight = 1e-6;

    private readonly double k = double.ExpM1(Bend);

    /// <summary>The most by which its slope changes, as a share of itself, over a unit.</summary>
    public double Curvature => double.ExpM1(Math.Abs(Bend));

    public double Of(double t) => Math.Abs(Bend) < Straight ? t
        : Math.Clamp(t, 0, 1) is var inside && inside == t ? Math.Log(1 + k * t) / Bend
        : inside + (t - inside) * Slope(t);

    public double Slope(double t) => Math.Abs(Bend) < Straight ? 1 : k / Bend / (1 + k * Math.Clamp(t, 0, 1));

    public double Inverse(double z) => Math.Abs(Bend) < Straight ? z
        : Math.Clamp(z, 0, 1) is var inside && inside == z ? (Math.Exp(Bend * z) - 1) / k
        : inside + (z - inside) / Slope(inside);
}
