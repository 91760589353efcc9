namespace Glissade.Reporting;

/// <summary>How the summary and the page put a fit into words.</summary>
internal static class FitPhrases
{
    /// <summary>What the value is, as in "the sum of squares of 20 residuals".</summary>
    public static string Loss(FitOptions options, IReadOnlyList<double> residuals)
    {
        var (missing, loss) = (residuals.Count(double.IsNaN), options.Loss switch
        {
            Glissade.Loss.Squared => "the sum of squares",
            Glissade.Loss.Absolute => "the sum of the sizes",
            _ => "the largest size",
        });
        return $"{loss} of {Figures.Count(residuals.Count - missing, "residual")}"
            + (options.Errors is null ? "" : ", each divided by its error")
            + (missing == 0 ? "" : $"; {Figures.Count(missing, "observation")} missing");
    }

    /// <summary>What the standard errors rest on, and how well the model fits. Null if that was not measured.</summary>
    public static string? Scatter(FitOptions options, FitResult fit)
    {
        if (options.Loss != Glissade.Loss.Squared || fit.DegreesOfFreedom is not (> 0 and var freedom))
            return null;
        var variance = fit.Residuals.Where(double.IsFinite).Sum(residual => residual * residual) / freedom;
        var degrees = $"{Figures.Count(freedom, "degree")} of freedom";
        return options.Errors is null
            ? $"the residuals have a standard deviation of {Figures.Number(Math.Sqrt(variance), 3)}, on {degrees}"
            : $"reduced chi-square {Figures.Number(variance, 3)} on {degrees}; about 1 if model and errors are right";
    }

    /// <summary>The pairs of variables whose estimates go together, the most closely first.</summary>
    public static IEnumerable<string> Correlated(FitResult fit, IReadOnlyList<string> names) =>
        from row in (fit.Correlation ?? []).Index()
        from entry in row.Item.Index().Skip(row.Index + 1)
        let size = Math.Abs(entry.Item ?? 0)
        where size >= 0.9
        orderby size descending
        select $"{Wording.Excerpt(names[row.Index], 40)} and {Wording.Excerpt(names[entry.Index], 40)} "
            + $"({Figures.Resolved(entry.Item!.Value, Math.Clamp((1 - size) / 10, 1e-7, 1e-3))})";

    /// <summary>A variable with its standard error; null if it has none.</summary>
    public static string? Estimate(double[] x, FitResult? fit, int variable) =>
        fit?.StandardErrors[variable] is > 0 and var error && double.IsFinite(error)
            ? Figures.Measured(x[variable], error)
            : null;
}
