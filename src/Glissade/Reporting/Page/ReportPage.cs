using System.Globalization;
using Glissade.Recording;

namespace Glissade.Reporting.Page;

/// <summary>The report: one file, with no script and nothing to fetch.</summary>
internal static class ReportPage
{
    private const int MostProblemText = 20_000;

    /// <summary>Numbers are written in the invariant culture, also those of the runs' own texts.</summary>
    public static string Of(Func<RunView[]> runs)
    {
        var own = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return Of(runs()).ToString();
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }

    private static Html Of(RunView[] runs)
    {
        var title = string.Join(", ", runs.Select(run => run.Title).Distinct());
        var subject = runs is not [var only] ? $"{runs.Length} runs · " : only.Name is "" ? "" : $"Run {only.Name} · ";
        var programs = Array.FindAll(runs, run => !run.IsStudy);
        var descents = Array.FindAll(programs, run => run.Record.Header?.Goals is null);
        var alike = runs.Where(run => run.Answer is not null)
            .GroupBy(run => (string.Join('\n', run.Names), run.Extent.Numbers));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{title} - Glissade report</title>
            <style>{Style()}</style>
            </head>
            <body>
            <header><h1>{title}</h1><p>{subject}goal: {runs[0].Goal.ToString().ToLowerInvariant()}</p></header>
            {runs.Select(OutputsSection.Alert)}
            {(runs is [var one] ? Cards(one) : Comparison(runs))}
            {runs.Select(FrontSection.Of)}
            {alike.Select(group => Html.Of($"{VariablesSection.Of([.. group])}{ChoicesSection.Of([.. group])}"))}
            {runs.Select(ExplanationSection.Of)}
            {runs.Select(FitCharts.Of)}
            {runs.Select(OutputsSection.Of)}
            {runs.Select(ChoicesSection.Rules)}
            {runs.Select(SlicesSection.Of)}
            {(descents is [] ? null : Convergence(descents))}
            {alike.Select(group => VariablesSection.Movements([.. group]))}
            {runs.Select(TrialsSection.Of)}
            {(programs is [] ? null : Failures(programs))}
            <h2>Settings</h2>
            {runs.Select(Settings)}
            <footer>Written by Glissade on {DateTimeOffset.Now.ToString("yyyy-MM-dd HH:mm zzz", null)}.</footer>
            </body>
            </html>

            """;
    }

    private static Html Style()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("page.css")!);
        var style = new Html(0, 0);
        style.AppendLiteral(reader.ReadToEnd());
        return style;
    }

    private static Html Cards(RunView run)
    {
        var answer = run.Answer;
        var remark = answer switch
        {
            { Predicted: true } => Entry.Range(answer.Interval) is { } predicted
                ? $"predicted ± standard error; 95% interval {Phrases.Interval(predicted)}"
                : "predicted",
            { Gap: not null } => Phrases.Gap(answer, run.Goal),
            _ when Entry.Range(answer?.Interval) is { } ends =>
                $"mean of fresh calls ± standard error; 95% interval {Phrases.Interval(ends)}",
            { StandardError: > 0 } => "mean of fresh calls ± standard error",
            { Value: null, Estimate: not null } => "the method's own guess",
            _ => Phrases.Noise(answer?.Noise ?? Noise.Auto),
        };
        string Count(Func<Trial, bool> counts) => $"{run.Record.Trials.Count(counts):N0}";
        Html[] others = run.IsStudy
            ?
            [
                Card("Results", Count(trial => trial.HasResult), $"{Count(trial => trial.HasFailed)} failed"),
                Card("Open trials", Count(trial => trial.IsOpen), run.State),
            ]
            :
            [
                answer?.Front is { } front
                    ? Card("Front", $"{front.Length:N0}", "members; the value is that of a balanced one")
                    : Card("Improvement", Improvement(run), answer is null ? null : Phrases.Start(answer, run.Goal)),
                Card("Calls", $"{run.Record.Calls:N0}", $"of {run.Budget:N0}; {run.Failures:N0} failed"),
                Card("Time", Figures.Duration(answer?.Time ?? 0), run.State),
            ];
        return $"""<div class="cards">{Card("Value", Value(run), remark)}{others}</div>""";

        static Html Card(string label, string figure, string? remark) =>
            $"<div><small>{label}</small><b>{figure}</b><small>{remark}</small></div>";
    }

    private static Html Comparison(RunView[] runs) => $"""
        <div class="scroll"><table>
        <tr><th>Run</th><th>Method</th><th class="n">Value</th><th class="n">Improvement</th>
        <th class="n">Calls</th><th class="n">Failed</th><th class="n">Time</th><th>State</th></tr>
        {runs.Select(Html (run) => $"""
            <tr><td>{Chart.Key(run.Colour, run.Name)}</td><td>{run.Answer?.Method}</td>
            <td class="n">{Value(run)}{(run.Answer?.Predicted == true ? ", predicted" : null)}</td>
            <td class="n">{Improvement(run)}</td>
            <td class="n">{run.Record.Calls:N0}</td><td class="n">{run.Failures:N0}</td>
            <td class="n">{Figures.Duration(run.Answer?.Time ?? 0)}</td><td>{run.State}</td></tr>
            """)}
        </table></div>
        """;

    private static string Value(RunView run) => run.Answer is { } answer ? Phrases.Value(answer) : "none yet";

    private static string Improvement(RunView run) =>
        (run.Answer is { } answer ? Phrases.Gain(answer) : null) ?? "not measured";

    private static Html Convergence(RunView[] runs)
    {
        var (unit, seconds) = runs.Max(run => run.Answer?.Time ?? 0) switch
        {
            < 300 => ("seconds", 1),
            < 18_000 => ("minutes", 60),
            _ => ("hours", 3600),
        };
        var isExact = runs.All(run => run.Answer is null or { Noise: Noise.None or Noise.Auto });
        var sign = runs[0].Goal == Goal.Maximize ? -1 : 1;
        var best = runs.Min(run => sign * run.Answer?.Value) ?? 0;
        Chart byCalls = new("Value against calls", "calls", Lines(answer => answer.Evaluations));
        Chart byTime = new("Value against time", unit, Lines(answer => answer.Time / seconds)) { IsCounted = false };
        Chart distance = new("Distance from the best value found", "calls", [.. byCalls.Series.Select(line =>
            line with { Points = line.Points.Select(at => (at.X, sign * at.Y - best)) })])
        {
            IsLogarithmic = true,
        };
        var caveat = runs.All(run => run.Answer is null) ? "No call has been answered yet."
            : isExact ? null
            : "Under noise a line is a guess from the calls of the time, until the answer is measured.";
        var isTimed = runs.Any(run => run.Record.Answers.SkipLast(1).Any(answer => answer.Time > 0));
        return $"""
            <h2>Convergence</h2>
            <div class="charts">{byCalls.ToHtml()}{(isTimed ? byTime.ToHtml() : null)}
            {(isExact ? distance.ToHtml() : null)}</div>
            <p class="aside">{caveat}</p>
            """;

        Series[] Lines(Func<Entry.Answer, double> across) =>
            [.. runs.Select(run => new Series(run.Label, run.Colour, run.Values(across)))];
    }

    private static Html Failures(RunView[] runs) => $"""
        <h2>Failures</h2>
        <p class="aside">{(runs.Any(run => run.Failures > 0) ? null : "No call failed.")}</p>
        {runs.Where(run => run.Failures > 0).Select(Failures)}
        """;

    private static Html Failures(RunView run) => $"""
        {Heading(run)}
        {run.Record.Failures.OrderByDescending(failure => failure.Count).Select(Html (failure) => $"""
            <details><summary><b>{Figures.Count(failure.Count, "call")}</b>: {failure.Kind}
            <small>first at call {failure.First:N0}, last at {failure.Last:N0}</small></summary>
            <pre>{failure.Text}</pre></details>
            """)}
        """;

    private static Html Settings(RunView run)
    {
        var (header, answer) = (run.Record.Header, run.Answer);
        var text = run.ProblemText is { Length: > MostProblemText } whole
            ? $"{whole[..MostProblemText]}\n..."
            : run.ProblemText;
        var file = text is null
            ? null
            : Html.Of($"<details><summary>The problem file</summary><pre>{text}</pre></details>");
        (string Label, string Text)[] rows =
        [
            .. run.Settings,
            ("Method", answer is null ? "" : $"{answer.Method}, {Phrases.Noise(answer.Noise)}"),
            ("Seed", $"{header?.Seed}"),
            ("Budget", run.Budget < long.MaxValue ? Figures.Count(run.Budget, "call") : ""),
            ("Calls", header?.Asynchronous == true ? "asynchronous" : ""),
            .. run.Record.Restarts.Union(answer?.Notes ?? [])
                .Select(note => ("Note", Wording.Named(note, run.Names))),
        ];
        return $"""
            {Heading(run)}
            <dl>
            {rows.Where(row => row.Text != "").Select(Html (row) => $"<dt>{row.Label}</dt><dd>{row.Text}</dd>")}
            </dl>
            {file}
            """;
    }

    private static Html? Heading(RunView run) =>
        run.IsOneOfSeveral ? Html.Of($"<h3>{Chart.Key(run.Colour, run.Name)}</h3>") : null;
}
