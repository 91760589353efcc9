using Glissade.Solving;

namespace Glissade.Analysis;

/// <summary>What a result says about a fit.</summary>
internal sealed class FitClaims
{
    public FitClaims(SolverContext context, Measurement answer)
    {
        var fit = context.Criterion.Fit!;
        var mean = answer.Residuals.Length > 0 ? FitCriterion.Mean(answer.Residuals) : [];
        Result = new()
        {
            Residuals = [.. mean.Select((residual, i) => fit.IsMissing(i) ? double.NaN : residual)],
            Predictions = context.Options.Fit!.Observed is null ? [] : fit.Given(mean),
            StandardErrors = new double?[context.Domain.Dimension],
        };
    }

    public FitResult Result { get; }

    public List<string> Notes { get; } = [];
}
