namespace Glissade;

/// <summary>Returns the value at a point in the scenario of a seed, and writes the outputs there.</summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="outputs">
/// One for each of <see cref="OptimizerOptions.Outputs"/>. It arrives filled with NaN, and a limited output that is not
/// finite afterwards fails the call.
/// </param>
public delegate double OutputObjective(ReadOnlySpan<double> x, int seed, Span<double> outputs);

/// <summary>An <see cref="OutputObjective"/> that is awaited. Its memory is valid until its task ends.</summary>
/// <param name="x">The point.</param>
/// <param name="seed">The scenario, in [0, 2³¹).</param>
/// <param name="outputs">As for <see cref="OutputObjective"/>.</param>
/// <param name="cancellation">Signalled when the run is cancelled or out of time.</param>
public delegate Task<double> AsyncOutputObjective(
    ReadOnlyMemory<double> x, int seed, Memory<double> outputs, CancellationToken cancellation);
