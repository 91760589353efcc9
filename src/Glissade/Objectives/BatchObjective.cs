namespace Glissade;

/// <summary>
/// Evaluates many points at once. To fail one call, give it the value NaN; an exception fails them all. With several
/// <see cref="OptimizerOptions.Workers"/>, each thread is given a part of the batch.
/// </summary>
/// <param name="points">The points, one after another.</param>
/// <param name="seeds">The seed of each point, in [0, 2³¹).</param>
/// <param name="values">Receives the value of each point.</param>
public delegate void BatchObjective(ReadOnlySpan<double> points, ReadOnlySpan<int> seeds, Span<double> values);
