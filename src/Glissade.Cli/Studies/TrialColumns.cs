using Glissade.Cli.Problems.Tables;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Studies;

/// <summary>The columns of a table of trials, as it is written and as it is read.</summary>
internal sealed class TrialColumns
{
    public const string Failed = "failed", Skipped = "skip";

    private readonly Extent extent;
    private readonly int results;
    private readonly bool hasErrors;

    /// <param name="info">The study's.</param>
    /// <param name="trials">All of its trials, which show the number of residuals, and any standard errors.</param>
    public TrialColumns(RunInfo info, IReadOnlyList<Trial> trials)
    {
        (extent, hasErrors) = (info.Extent, trials.Any(trial => trial.StandardError is not null));
        Stem = info.Fit is { } fit ? CallHeadings.StemOf(fit.ToOptions()) : null;
        results = info.Fit?.Observed?.Length ?? trials.Select(trial => trial.Residuals.Count).Append(1).Max();
        Named = new(
            info.Names, [.. (info.Outputs ?? []).Select(output => output.Name)],
            reserved: [CallHeadings.Id, CallHeadings.Value, CallHeadings.StandardError]);
    }

    /// <summary>Those of the variables and the outputs.</summary>
    public CallHeadings Named { get; }

    /// <summary>In a fit, the word before the number of each result. Otherwise null.</summary>
    public string? Stem { get; }

    public string[] Results =>
        Stem is null ? [CallHeadings.Value] : [.. Enumerable.Range(1, results).Select(n => $"{Stem}{n}")];

    public string[] Headings =>
    [
        CallHeadings.Id, .. Named.Variables, .. Results, .. IfErrors(CallHeadings.StandardError), .. Named.Outputs,
    ];

    /// <summary>Numbers and texts, with null for a blank.</summary>
    public object?[] Cells(Trial trial)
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
            .. Named.Outputs.Select((_, k) => Known(trial.Outputs, k)),
        ];
    }

    private static double? Known(IReadOnlyList<double> numbers, int i) =>
        i < numbers.Count && !double.IsNaN(numbers[i]) ? numbers[i] : null;

    private T[] IfErrors<T>(T cell) => hasErrors ? [cell] : [];
}
