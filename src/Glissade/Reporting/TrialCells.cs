namespace Glissade.Reporting;

/// <summary>The cells of a table of trials: id, variables, results, any standard error, and outputs.</summary>
/// <param name="extent">The variables.</param>
/// <param name="fit">Null unless the study is one.</param>
/// <param name="outputs">How many it has.</param>
/// <param name="trials">All of them, which show the number of residuals, and any standard errors.</param>
internal sealed class TrialCells(Extent extent, FitOptions? fit, int outputs, IReadOnlyList<Trial> trials)
{
    public const string Id = "id", Value = "value", StandardError = "standard_error", Failed = "failed",
    Skipped = "skip";

    private readonly bool hasErrors = trials.Any(trial => trial.StandardError is not null);
    private readonly int results =
        fit?.Observed?.Count ?? trials.Select(trial => trial.Residuals.Count).Append(1).Max();

    public string[] Results =>
        fit is null ? [Value] : [.. Enumerable.Range(1, results).Select(n => $"{StemOf(fit)}{n}")];

    /// <summary>The word before the number of each of a fit's columns.</summary>
    public static string StemOf(FitOptions fit) => fit.Observed is null ? "residual" : "prediction";

    public string[] Headings(IEnumerable<string> variables, IEnumerable<string> outputNames) =>
        [Id, .. variables, .. Results, .. IfErrors(StandardError), .. outputNames];

    /// <summary>Numbers and texts, with null for a blank.</summary>
    public object?[] Of(Trial trial)
    {
        double[] x = [.. trial.X];
        object? Result(int i) =>
            trial.IsSkipped ? Skipped : trial.HasFailed ? Failed : trial.Value ?? Known(trial.Residuals, i);
        return
        [
            trial.Id,
            .. x.Select((number, i) => extent.Label(x, i) ?? (object)number),
            .. Enumerable.Range(0, results).Select(Result),
            .. IfErrors(trial.StandardError),
            .. Enumerable.Range(0, outputs).Select(k => Known(trial.Outputs, k)),
        ];
    }

    private static double? Known(IReadOnlyList<double> numbers, int i) =>
        i < numbers.Count && !double.IsNaN(numbers[i]) ? numbers[i] : null;

    private T[] IfErrors<T>(T cell) => hasErrors ? [cell] : [];
}
