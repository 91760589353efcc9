using Glissade.Objectives;

namespace Glissade;

public static partial class Optimizer
{
    /// <summary>Minimises a function that gives the standard error of each value, and any outputs.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Solution MinimizeReadings(
        ReadingObjective objective, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Drive(
            () => new ReadingCaller(objective, set.Dimension, options.Outputs.Count), set, WithoutFit(options),
            cancellation);
    }

    /// <summary>The same for an asynchronous function.</summary>
    /// <inheritdoc cref="MinimizeAsync(Func{ReadOnlyMemory{double}, CancellationToken, Task{double}}, ConvexSet,
    /// OptimizerOptions, CancellationToken)"/>
    public static Task<Solution> MinimizeReadingsAsync(
        AsyncReadingObjective objective, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(options);
        var evaluator = new AsyncEvaluator<Reading>(
            objective.Invoke, (batch, i, reading, outputs) => batch.Tell(i, reading, outputs), options.Workers);
        return MinimizeAsync(evaluator, set, WithoutFit(options), cancellation);
    }
}
