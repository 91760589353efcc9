using Glissade.Cli.Problems.Tables;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Studies;

/// <summary>The columns of a table of trials, as it is written and as it is read.</summary>
/// <param name="info">The study's.</param>
/// <param name="trials">All of its trials.</param>
internal sealed class TrialColumns(RunInfo info, IReadOnlyList<Trial> trials)
{
    public const string Failed = TrialCells.Failed, Skipped = TrialCells.Skipped;

    private readonly TrialCells cells = new(info.Extent, info.Fit?.ToOptions(), info.Outputs?.Length ?? 0, trials);

    /// <summary>Those of the variables and the outputs.</summary>
    public CallHeadings Named { get; } = new(
        info.Names, [.. (info.Outputs ?? []).Select(output => output.Name)],
        reserved: [CallHeadings.Id, CallHeadings.Value, CallHeadings.StandardError]);

    /// <summary>In a fit, the word before the number of each result. Otherwise null.</summary>
    public string? Stem { get; } = info.Fit is { } fit ? TrialCells.StemOf(fit.ToOptions()) : null;

    public string[] Results => cells.Results;

    public string[] Headings => cells.Headings(Named.Variables, Named.Outputs);

    /// <inheritdoc cref="TrialCells.Of"/>
    public object?[] Cells(Trial trial) => cells.Of(trial);
}
