using Glissade.Objectives;

namespace Glissade;

/// <summary>
/// Minimises a function that can only be evaluated, over a convex set. A call that throws, or returns NaN or an
/// infinity, is counted as failed and the run goes on. A spent budget and a cancellation are results, not exceptions.
/// </summary>
public static partial class Optimizer
{
    /// <summary>Minimises a function of a point.</summary>
    /// <param name="objective">Runs on several threads only if <see cref="OptimizerOptions.Workers"/> asks.</param>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the start is outside the set.</exception>
    public static Solution Minimize(
        Func<ReadOnlySpan<double>, double> objective, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Drive(() => new PlainCaller(objective, set.Dimension), set, WithoutOutputs(options), cancellation);
    }

    /// <summary>Minimises the mean over seeds of a function of a point and a seed in [0, 2³¹).</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Solution Minimize(
        Func<ReadOnlySpan<double>, int, double> objective, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Drive(() => new SeededCaller(objective, set.Dimension), set, WithoutOutputs(options), cancellation);
    }

    /// <summary>Minimises a function that evaluates many points at once.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Solution Minimize(
        BatchObjective objective, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Drive(() => new BatchCaller(objective, set.Dimension), set, WithoutOutputs(options), cancellation);
    }

    /// <summary>
    /// Minimises a function that also gives its stochastic gradient, at one call for both. <see cref="ZoScgs"/>, the
    /// default here, then runs as first-order sliding, and <see cref="Zscg"/> as stochastic Frank–Wolfe.
    /// </summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Solution MinimizeWithGradient(
        GradientObjective objective, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(options);
        var method = options.Method is Auto ? new ZoScgs() : options.Method;
        Require.That(method is ZoScgs or Zscg, method?.Name, "zo-scgs or zscg to use a gradient", nameof(Method));
        options = WithoutFit(options) with { Method = method!, HasGradient = true };
        return Drive(() => new GradientCaller(objective, set.Dimension), set, options, cancellation);
    }

    /// <summary>Minimises a function that also gives the <see cref="OptimizerOptions.Outputs"/>.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Solution MinimizeWithOutputs(
        OutputObjective objective, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Drive(
            () => new OutputCaller(objective, set.Dimension, options.Outputs.Count), set, WithoutFit(options),
            cancellation);
    }

    /// <summary>
    /// Minimises an asynchronous function that also gives the <see cref="OptimizerOptions.Outputs"/>.
    /// </summary>
    /// <inheritdoc cref="MinimizeAsync(Func{ReadOnlyMemory{double}, CancellationToken, Task{double}}, ConvexSet,
    /// OptimizerOptions, CancellationToken)"/>
    public static Task<Solution> MinimizeWithOutputsAsync(
        AsyncOutputObjective objective, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(options);
        var evaluator = new AsyncEvaluator<double>(
            objective.Invoke, (batch, i, value, outputs) => batch.Tell(i, value, outputs), options.Workers);
        return MinimizeAsync(evaluator, set, WithoutFit(options), cancellation);
    }

    /// <summary>Minimises an asynchronous function of a point.</summary>
    /// <param name="objective">
    /// Has at most <see cref="OptimizerOptions.Workers"/> calls in flight. Its point is valid until its task ends, and
    /// its token is signalled when the run is cancelled or out of time.
    /// </param>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the start is outside the set.</exception>
    public static Task<Solution> MinimizeAsync(
        Func<ReadOnlyMemory<double>, CancellationToken, Task<double>> objective, ConvexSet set,
        OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return MinimizeAsync((x, _, token) => objective(x, token), set, options, cancellation);
    }

    /// <summary>Minimises the mean over seeds of an asynchronous function of a point and a seed in [0, 2³¹).</summary>
    /// <inheritdoc cref="MinimizeAsync(Func{ReadOnlyMemory{double}, CancellationToken, Task{double}}, ConvexSet,
    /// OptimizerOptions, CancellationToken)"/>
    public static Task<Solution> MinimizeAsync(
        Func<ReadOnlyMemory<double>, int, CancellationToken, Task<double>> objective, ConvexSet set,
        OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return MinimizeWithOutputsAsync(
            (x, seed, _, token) => objective(x, seed, token), set, WithoutOutputs(options), cancellation);
    }

    /// <summary>Minimises whatever an evaluator computes: a pool of processes, a cluster, a queue.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, ConvexSet, OptimizerOptions,
    /// CancellationToken)"/>
    public static Task<Solution> MinimizeAsync(
        IEvaluator objective, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return new Search(set, options).RunAsync(objective, cancellation);
    }

    private static OptimizerOptions WithoutOutputs(OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var rule = $"empty for an objective that gives none: use {nameof(MinimizeWithOutputs)}";
        Require.That(options.Outputs is not { Count: > 0 }, "given", rule, nameof(options.Outputs));
        return WithoutFit(options);
    }

    private static OptimizerOptions WithoutFit(OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var rule = $"null for an objective that gives a value: use {nameof(Optimizer)}.{nameof(Fit)}";
        Require.That(options.Fit is null, "given", rule, nameof(options.Fit));
        return options;
    }

    private static Solution Drive(
        Func<Caller> newCaller, ConvexSet set, OptimizerOptions options, CancellationToken cancellation)
    {
        var search = new Search(set, options);
        if (options.Asynchronous)
        {
            using var threads = new ThreadEvaluator(newCaller, options.Workers);
            return search.RunAsync(threads, cancellation).GetAwaiter().GetResult();
        }
        using var deadline = search.Deadline(cancellation);
        using var pool = new WorkerPool(newCaller, options.Workers, deadline.Token);
        while (search.Ask(cancellation) is { } batch)
            pool.Evaluate(batch);
        return search.Solution;
    }
}
