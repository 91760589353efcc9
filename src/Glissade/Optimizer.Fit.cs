using Glissade.Objectives;

namespace Glissade;

#pragma warning disable RS0026 // The overloads differ in their first parameter, so no call is ambiguous.
public static partial class Optimizer
{
    /// <summary>
    /// Fits a model: minimises the loss of its residuals, which is the sum of their squares unless
    /// <see cref="OptimizerOptions.Fit"/> says otherwise. <see cref="Solution.Fit"/> has the standard errors.
    /// </summary>
    /// <param name="residuals">Or the predictions of any <see cref="FitOptions.Observed"/>.</param>
    /// <param name="set">The parameters that are allowed.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the start is outside the set, or the fit is too large.
    /// </exception>
    public static Solution Fit(
        Func<ReadOnlySpan<double>, double[]> residuals, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        return Fit((x, _) => residuals(x), set, options, cancellation);
    }

    /// <summary>Fits a random model: minimises the loss of its mean residuals over seeds in [0, 2³¹).</summary>
    /// <inheritdoc cref="Fit(Func{ReadOnlySpan{double}, double[]}, ConvexSet, OptimizerOptions, CancellationToken)"/>
    public static Solution Fit(
        Func<ReadOnlySpan<double>, int, double[]> residuals, ConvexSet set, OptimizerOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        ArgumentNullException.ThrowIfNull(options);
        var rule = $"empty for a model that gives none: use {nameof(FitWithOutputs)}";
        Require.That(options.Outputs is not { Count: > 0 }, "given", rule, nameof(options.Outputs));
        return FitWithOutputs((x, seed, _) => residuals(x, seed), set, options, cancellation);
    }

    /// <summary>Fits a model that also gives the <see cref="OptimizerOptions.Outputs"/>.</summary>
    /// <inheritdoc cref="Fit(Func{ReadOnlySpan{double}, double[]}, ConvexSet, OptimizerOptions, CancellationToken)"/>
    public static Solution FitWithOutputs(
        FitObjective residuals, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        return Drive(
            () => new FitCaller(residuals, set.Dimension, options.Outputs.Count), set, AsFit(options), cancellation);
    }

    /// <summary>Fits an asynchronous model, with at most <see cref="OptimizerOptions.Workers"/> calls out.</summary>
    /// <inheritdoc cref="Fit(Func{ReadOnlySpan{double}, double[]}, ConvexSet, OptimizerOptions, CancellationToken)"/>
    public static Task<Solution> FitAsync(
        AsyncFitObjective residuals, ConvexSet set, OptimizerOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        options = AsFit(options);
        var evaluator = new AsyncEvaluator<double[]>(
            residuals.Invoke, (batch, i, given, outputs) => batch.TellResiduals(i, given, outputs), options.Workers);
        return MinimizeAsync(evaluator, set, options, cancellation);
    }

    private static OptimizerOptions AsFit(OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options with { Fit = options.Fit ?? new() };
    }
}
