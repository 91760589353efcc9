namespace Glissade;

/// <summary>
/// Returns the residuals at a point in the scenario of a seed, or the predictions of any
/// <see cref="FitOptions.Observed"/>, and writes the outputs there. The array is copied, and may be used again.
/// </summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="outputs">As for <see cref="OutputObjective"/>.</param>
public delegate double[] FitObjective(ReadOnlySpan<double> x, int seed, Span<double> outputs);

/// <summary>A <see cref="FitObjective"/> that is awaited. Its memory is valid until its task ends.</summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="outputs">As for <see cref="OutputObjective"/>.</param>
/// <param name="cancellation">Signalled when the run is cancelled or out of time.</param>
public delegate Task<double[]> AsyncFitObjective(
    ReadOnlyMemory<double> x, int seed, Memory<double> outputs, CancellationToken cancellation);
