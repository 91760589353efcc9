namespace Glissade.Reporting.Page;

/// <summary>The trials of a study by hand: how its values went, and all that was run.</summary>
internal static class TrialsSection
{
    public static Html? Of(RunView run)
    {
        if (run.Record.Trials is not [_, ..] trials)
            return null;
        var cells = new TrialCells(run.Extent, run.FitOptions, run.Limits.Count, trials);
        var headings = cells.Headings(run.Names, run.Limits.Select(output => output.Name));
        Series[] lines =
        [
            new("measured", Chart.Grey, Points(run, trial => trial.Value ?? double.NaN), IsDotted: true),
            new("the best setting so far, as predicted", run.Colour, run.Values(answer => answer.Evaluations)),
        ];
        return $"""
            <h2>{run.Prefix}Trials</h2>
            <div class="charts">{new Chart("Value", "results told", lines).ToHtml()}</div>
            <div class="scroll"><table class="trials">
            <tr>{headings.Select(Html (heading) => $"""<th class="n">{heading}</th>""")}</tr>
            {trials.Select(Html (trial) => $"<tr>{cells.Of(trial).Select(Cell)}</tr>\n")}
            </table></div>
            """;
    }

    /// <summary>Some number of each trial that has a result, against its place among those.</summary>
    public static IEnumerable<(double X, double Y)> Points(RunView run, Func<Trial, double> number) =>
        run.Record.Trials.Where(trial => trial.HasResult).Select((trial, i) => (i + 1.0, number(trial)));

    private static Html Cell(object? cell) =>
        $"""<td class="n">{(cell is double number ? Figures.Number(number) : $"{cell}")}</td>""";
}
