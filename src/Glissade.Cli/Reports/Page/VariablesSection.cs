using Glissade.Cli.Runs;

namespace Glissade.Cli.Reports;

/// <summary>
/// The answers of runs that have the same variables: where they lie within their bounds, and how they got there.
/// </summary>
internal static class VariablesSection
{
    private const int MostRows = 40, MostLines = 8;

    public static Html Of(RunView[] runs)
    {
        var x = runs[0].Answer!.X;
        var extent = new Extent(
            [.. x.Select((_, i) => runs.Min(run => run.Info.Extent.Lower[i]))],
            [.. x.Select((_, i) => runs.Max(run => run.Info.Extent.Upper[i]))]);
        var listed = Phrases.Listed(x, MostRows);
        var isCut = listed.Length < x.Length;
        var pointer = $"These are the {listed.Length} largest of {x.Length:N0}; all are in {RunFolder.SolutionName}.";
        return $"""
            <h2>The answer</h2>
            {(isCut ? Overview(runs, extent) : null)}
            <div class="scroll"><table class="answer">
            <tr><th>Variable</th>{runs.Select(ColumnHeading)}<th class="n bound">Lower</th>
            <th class="place"><small>the ring marks the start</small></th><th class="bound">Upper</th></tr>
            {listed.Select(i => Row(runs, i, extent))}
            </table></div>
            <p class="aside">{(isCut ? pointer : null)}</p>
            <h2>How the variables moved</h2>
            <div class="charts">{runs.Select(run => Movement(run).ToHtml())}</div>
            """;
    }

    private static Html ColumnHeading(RunView run) =>
        $"""<th class="n">{(run.HasCompany ? Chart.Key(run.Colour, run.Name) : Html.Of($"Value"))}</th>""";

    private static Html Row(RunView[] runs, int i, Extent extent)
    {
        var shares = Array.ConvertAll(runs, run => Share(run.Answer!.X, i, extent));
        return $"""
            <tr><td class="name">{runs[0].Info.Names[i]}</td>
            {runs.Select(Html (run) => $"""<td class="n">{Phrases.Variable(run.Answer!.X, i, extent)}</td>""")}
            <td class="n bound {(shares.Any(IsLeast) ? "binds" : "")}">{Phrases.Variable(extent.Lower, i, extent)}</td>
            <td class="place"><div class="track">{Dot("start", Share(runs[0].History.Answers[0].X, i, extent))}
            {runs.Zip(shares, (run, share) => Dot(Chart.Colour(run.Colour), share))}</div></td>
            <td class="bound {(shares.Any(IsMost) ? "binds" : "")}">{Phrases.Variable(extent.Upper, i, extent)}</td>
            </tr>
            """;

        static Html Dot(string kind, double share) => $"""<i class="{kind}" style="left:{100 * share}%"></i>""";
    }

    private static Html Overview(RunView[] runs, Extent extent)
    {
        int[] all = [.. Enumerable.Range(0, extent.Lower.Length)];
        var (height, scale) = Scale(all, extent);
        var chart = new Chart($"All {all.Length:N0} variables{scale}", "variable", [.. runs.Select(run =>
            new Series(run.Label, run.Colour, all.Select(i => (i + 1.0, height(run.Answer!.X, i))), IsDotted: true))]);
        var counts =
            from run in runs
            let shares = all.Select(i => Share(run.Answer!.X, i, extent))
            select $"{run.Prefix}{shares.Count(IsLeast):N0} at a lower bound, {shares.Count(IsMost):N0} at an upper.";
        return $"""{chart.ToHtml()}<p class="aside">{string.Join(' ', counts)}</p>""";
    }

    private static Chart Movement(RunView run)
    {
        var (names, extent) = (run.Info.Names, run.Info.Extent);
        var answers = run.History.Answers.Where(answer => answer.X.Length > 0).ToArray();
        int[] shown = [.. Enumerable.Range(0, names.Length)
            .OrderByDescending(i => Math.Abs(Share(answers[^1].X, i, extent) - Share(answers[0].X, i, extent)))
            .Take(MostLines).Order()];
        var (height, scale) = Scale(shown, extent);
        var subject = shown.Length < names.Length ? $"The {shown.Length} that moved furthest" : "Each variable";
        return new(run.Prefix + subject + scale, "calls", [.. shown.Select((i, colour) => new Series(
            names[i], colour, answers.Select(answer => ((double)answer.Evaluations, height(answer.X, i)))))]);
    }

    /// <summary>
    /// Variables share an axis in their own units if their ranges are alike, and otherwise as shares of them.
    /// </summary>
    private static (Func<double[], int, double> Height, string Remark) Scale(int[] variables, Extent extent)
    {
        var whole = variables.Max(i => extent.Upper[i]) - variables.Min(i => extent.Lower[i]);
        return variables.All(i => extent.Upper[i] - extent.Lower[i] >= whole / 5 || extent.Upper[i] == extent.Lower[i])
            ? ((x, i) => x[i], "")
            : ((x, i) => 100 * Share(x, i, extent), ", in % of the range");
    }

    private static double Share(double[] x, int i, Extent extent) =>
        extent.Upper[i] - extent.Lower[i] is > 0 and var range
            ? Math.Clamp((x[i] - extent.Lower[i]) / range, 0, 1)
            : 0.5;

    private static bool IsLeast(double share) => share <= Result.Near;

    private static bool IsMost(double share) => share >= 1 - Result.Near;
}
