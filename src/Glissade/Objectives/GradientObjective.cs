namespace Glissade;

/// <summary>Returns the value at a point in the scenario of a seed, and writes the gradient there.</summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="gradient">Arrives filled with zeros. NaN or an infinity in it fails the call.</param>
public delegate double GradientObjective(ReadOnlySpan<double> x, int seed, Span<double> gradient);
