namespace Glissade;

/// <summary>An <see cref="OutputObjective"/> that also returns the standard error of its value.</summary>
/// <inheritdoc cref="OutputObjective"/>
public delegate Reading ReadingObjective(ReadOnlySpan<double> x, int seed, Span<double> outputs);

/// <summary>A <see cref="ReadingObjective"/> that is awaited. Its memory is valid until its task ends.</summary>
/// <inheritdoc cref="AsyncOutputObjective"/>
public delegate Task<Reading> AsyncReadingObjective(
    ReadOnlyMemory<double> x, int seed, Memory<double> outputs, CancellationToken cancellation);
