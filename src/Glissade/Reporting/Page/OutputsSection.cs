namespace Glissade.Reporting.Page;

/// <summary>A run's outputs: where its answer stands against their limits, and how they went.</summary>
internal static class OutputsSection
{
    private const int MostCharts = 12, WideRatio = 30;

    public static Html? Of(RunView run)
    {
        if (run.Outputs is not [_, ..] outputs)
            return null;
        var charted = outputs.Index().OrderBy(each => !each.Item.Output.IsLimited).Take(MostCharts);
        var caveat = run.Answer!.Predicted == true
            ? "The table has what is predicted at the answer, and each dot is a trial."
            : !run.IsStudy && run.Answer.Noise is Noise.Seeded or Noise.Independent
            ? "Under noise a limit is on the mean. The table has that of fresh calls at the answer, and each dot is "
                + "the mean of a stretch of the search's calls, wherever they were made."
            : null;
        return $"""
            <h2>{run.Prefix}Outputs</h2>
            <div class="scroll"><table>
            <tr><th>Output</th><th class="n">At the answer</th><th>Limit</th><th>State</th></tr>
            {outputs.Select(Row)}
            </table></div>
            <p class="aside">{caveat}</p>
            <div class="charts">{charted.Select(each => Course(run, each.Index, each.Item.Output).ToHtml())}</div>
            """;
    }

    /// <summary>Stands above all else, since the value of such an answer means little.</summary>
    public static Html? Alert(RunView run) =>
        !run.IsRunning && OutputPhrases.Warning(run.Outputs, run.Answer?.Predicted == true) is { } warning
            ? Html.Of($"""<p class="alert">{run.Prefix}{warning}</p>""")
            : null;

    private static Html Row(MeasuredOutput output) => $"""
        <tr><td class="name">{output.Output.Name}</td><td class="n">{OutputPhrases.Measure(output)}</td>
        <td>{OutputPhrases.Limit(output.Output)}</td>
        <td class="name {Emphasis(output)}">{OutputPhrases.State(output)}</td></tr>
        """;

    private static string Emphasis(MeasuredOutput output) => output.Feasibility switch
    {
        Feasibility.Broken => "broken",
        Feasibility.Unproven => "unproven",
        _ => output.IsBinding ? "binds" : "",
    };

    private static Chart Course(RunView run, int index, Output output)
    {
        var isNoisy = run.IsStudy || run.Answer!.Noise is Noise.Seeded or Noise.Independent;
        var points = run.IsStudy
            ? TrialsSection.Points(run, trial => trial.Outputs.Count > 0 ? trial.Outputs[index] : double.NaN)
            : isNoisy ? run.Record.OutputMeans.Select(stretch => ((double)stretch.Calls, stretch.Means[index]))
            : run.Record.Answers.Select(answer => ((double)answer.Evaluations, answer.Outputs![index].Value));
        var label = $"limit: {OutputPhrases.Limit(output)}";
        var limits = new[] { output.AtLeast, output.AtMost }.OfType<double>().Distinct().Select((bound, i) =>
            new Series(i == 0 ? label : "", Chart.Red, [(0, bound), (run.Record.Calls, bound)]) { IsDashed = true });
        Series[] lines = [new(isNoisy ? run.Calls : "the answer so far", run.Colour, points, isNoisy), .. limits];

        // The first calls may be so far beyond a limit that all others would lie on it.
        double[] heights = [.. lines.SelectMany(line => line.Points).Select(point => point.Y).Where(double.IsFinite)];
        var isWide = heights is [_, ..] && heights.Min() > 0 && heights.Max() > WideRatio * heights.Min();
        return new(output.Name, run.Calls, lines) { IsLogarithmic = isWide && output.IsLimited };
    }
}
