namespace Glissade.Reporting.Page;

/// <summary>
/// The answers of runs that have the same variables: where they lie within their bounds, and how they got there.
/// </summary>
internal static class VariablesSection
{
    private const int MostRows = 40, MostLines = 8;

    public static Html Of(RunView[] runs)
    {
        var (x, numbers) = (runs[0].Answer!.X, runs[0].Extent.NumberIndices);
        if (numbers.Length == 0)
            return $"";
        var bounds = runs[0].Extent with
        {
            Lower = [.. x.Select((_, i) => runs.Min(run => run.Extent.Lower[i]))],
            Upper = [.. x.Select((_, i) => runs.Max(run => run.Extent.Upper[i]))],
        };
        var extent = bounds.Around([.. runs.SelectMany(Points)]);
        var listed = Phrases.Listed(x, numbers, runs[0].FitOptions is null ? MostRows : numbers.Length);
        var isCut = listed.Length < numbers.Length;
        var hasErrors = runs.Any(run => run.Fit?.Correlation is not null);
        var ring = runs[0].IsStudy ? null : "the ring marks the start";
        var pointer = $"These are the {listed.Length} largest of {numbers.Length:N0}; all are in {runs[0].Elsewhere}.";
        return $"""
            <h2>The answer</h2>
            {(isCut ? Overview(runs, extent) : null)}
            <div class="scroll"><table class="answer">
            <tr><th>Variable</th>{runs.Select(ColumnHeading)}<th class="n bound">Lower</th>
            <th class="place"><small>{ring}</small></th><th class="bound">Upper</th></tr>
            {listed.Select(i => Row(runs, i, bounds, extent))}
            </table></div>
            <p class="aside">{(isCut ? pointer : hasErrors ? "After ± stands the standard error." : null)}</p>
            """;
    }

    public static Html? Movements(RunView[] runs) =>
        runs[0].Extent.Numbers == 0 || runs.All(run => run.Record.Answers.Count < 2) ? null : Html.Of($"""
            <h2>How the variables moved</h2>
            <div class="charts">{runs.Select(run => Movement(run).ToHtml())}</div>
            """);

    private static IEnumerable<double[]> Points(RunView run) =>
        run.Record.Answers.Select(answer => answer.X).Where(x => x.Length > 0);

    private static Html ColumnHeading(RunView run) =>
        $"""<th class="n">{(run.IsOneOfSeveral ? Chart.Key(run.Colour, run.Name) : Html.Of($"Value"))}</th>""";

    private static Html Row(RunView[] runs, int i, Extent bounds, Extent extent)
    {
        var shares = Array.ConvertAll(runs, run => extent.Share(run.Answer!.X, i));
        var values = runs.Select(run =>
            FitPhrases.Estimate(run.Answer!.X, run.Fit, i) ?? Phrases.Variables(run.Answer!.X, bounds)(i));
        var start = runs[0].IsStudy ? null : Dot("start", extent.Share(runs[0].Record.Answers[0].X, i));
        var remark = extent.IsLog(i) ? Html.Of($" <small>log scale</small>") : null;
        var doubt = runs.Any(run => run.Fit?.Undetermined.Contains(i) == true)
            ? Html.Of($""" <small class="unproven">not determined by the data</small>""")
            : null;
        return $"""
            <tr><td class="name">{runs[0].Names[i]}{remark}{doubt}</td>
            {values.Select(Html (value) => $"""<td class="n">{value}</td>""")}
            <td class="n bound {Binds(onUpper: false)}">{Bound(bounds.Lower[i])}</td>
            <td class="place"><div class="track">{start}
            {runs.Zip(shares, (run, share) => Dot(Chart.Colour(run.Colour), share))}</div></td>
            <td class="bound {Binds(onUpper: true)}">{Bound(bounds.Upper[i])}</td>
            </tr>
            """;

        string Binds(bool onUpper) => runs.Any(run => extent.Rests(run.Answer!.X, i, onUpper)) ? "binds" : "";

        string Bound(double bound) => double.IsFinite(bound) ? Phrases.Place(bound, extent.Range(i)) : "none";

        static Html Dot(string kind, double share) => $"""<i class="{kind}" style="left:{100 * share}%"></i>""";
    }

    private static Html Overview(RunView[] runs, Extent extent)
    {
        var all = extent.NumberIndices;
        var (height, scale) = Scale(all, extent);
        var chart = new Chart($"All {all.Length:N0} variables{scale}", "variable", [.. runs.Select(run =>
            new Series(run.Label, run.Colour, all.Select(i => (i + 1.0, height(run.Answer!.X, i))), IsDotted: true))]);
        var counts =
            from run in runs
            let lower = all.Count(i => extent.Rests(run.Answer!.X, i, onUpper: false))
            let upper = all.Count(i => extent.Rests(run.Answer!.X, i, onUpper: true))
            select $"{run.Prefix}{lower:N0} at their lower bound, {upper:N0} at their upper bound.";
        return $"""{chart.ToHtml()}<p class="aside">{string.Join(' ', counts)}</p>""";
    }

    private static Chart Movement(RunView run)
    {
        var (names, extent) = (run.Names, run.Extent.Around([.. Points(run)]));
        var answers = run.Record.Answers.Where(answer => answer.X.Length > 0).ToArray();
        int[] shown = [.. extent.NumberIndices
            .OrderByDescending(i => Math.Abs(extent.Share(answers[^1].X, i) - extent.Share(answers[0].X, i)))
            .Take(MostLines).Order()];
        var (height, scale) = Scale(shown, extent);
        var subject = shown.Length < extent.Numbers ? $"The {shown.Length} that moved furthest" : "Each variable";
        return new(run.Prefix + subject + scale, run.Calls, [.. shown.Select((i, colour) => new Series(
            names[i], colour, answers.Select(answer => ((double)answer.Evaluations, height(answer.X, i)))))]);
    }

    /// <summary>
    /// Variables share an axis in their own units if their ranges are alike, and otherwise as shares of them.
    /// </summary>
    private static (Func<double[], int, double> Height, string Remark) Scale(int[] variables, Extent extent)
    {
        var whole = variables.Max(i => extent.Upper[i]) - variables.Min(i => extent.Lower[i]);
        return variables.All(i => !extent.IsLog(i) && (extent.Range(i) >= whole / 5 || extent.Range(i) == 0))
            ? ((x, i) => x[i], "")
            : ((x, i) => 100 * extent.Share(x, i), ", in % of the range");
    }
}
