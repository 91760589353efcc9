namespace Glissade;

/// <summary>Returns the value at a point in the scenario of a seed, and writes the gradient there.</summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="gradient">Arrives filled with zeros. If it is left with NaN or an infinity, the call has failed.</param>
public delegate double GradientObjective(ReadOnlySpan<double> x, int seed, Span<double> gradient);
