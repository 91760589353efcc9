namespace Glissade;

/// <summary>
/// What the theorem asks for. A count too large for its type is given as <see cref="long.MaxValue"/>.
/// </summary>
/// <param name="Iterations">N: the iterations after which the expected error is at most ε.</param>
/// <param name="Calls">Their calls, two a direction. A run adds a few, to begin and to measure its answer.</param>
public readonly record struct Forecast(long Iterations, long Calls);
