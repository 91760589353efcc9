using static Glissade.Reporting.ExplanationPhrases;

namespace Glissade.Reporting.Page;

/// <summary>What matters at a run's answer, how much room there is, and what each limit costs.</summary>
internal static class ExplanationSection
{
    // So many rows are in view, and up to the second number are folded away.
    private const int RowsShown = 12, MostRows = 400;

    private const string Unknown = "not known";

    public static Html? Of(RunView run)
    {
        if (run is not { Explanation: { } explanation, Answer: not null })
            return null;
        var table = Variables(run, explanation);
        var notes = explanation.Notes.Select(
            Html (note) => $"""<p class="aside">{Wording.BareNamed(note, run.Names)}</p>""");
        var matters = table is null && explanation.Notes.Count == 0
            ? null
            : Html.Of($"<h2>{run.Prefix}What matters</h2>{table}{notes}");
        return $"{matters}{Limits(run, explanation)}";
    }

    private static Html? Variables(RunView run, Explanation explanation)
    {
        var (variables, ordered) = (explanation.Variables, ByImportance(explanation, run.Extent));
        if (Array.TrueForAll(ordered, i => variables[i].IsBlank))
            return null;
        var largest = variables[ordered[0]].Importance;
        Html? Bar(int i) => variables[i].Importance is not { } share ? null : Html.Of($"""
            <td class="n">{Share(share)}</td>
            <td><div class="bar {Chart.Colour(run.Colour)}" style="width:{100 * share / largest ?? 0}%"></div></td>
            """);
        Html Row(int i) => $"""
            <tr><td class="name">{run.Names[i]}</td>{Bar(i)}
            <td class="range">{Range(variables[i], run.Extent, i) ?? Unknown}</td></tr>
            """;
        var heading = largest is null ? null : Html.Of($"""<th colspan="2">Importance</th>""");
        Html Table(Html[] rows) => $"""
            <div class="scroll"><table class="matters">
            {(largest is null ? null : Html.Of($"""<col class="label"><col class="share"><col><col class="label">"""))}
            <tr><th>Variable</th>{heading}<th>Range</th></tr>{rows}
            </table></div>
            """;
        var importance = largest is null
            ? ""
            : "Importance is a variable's share of how much the value changes near the answer. ";
        var concession = explanation.Limits.Any(limit => limit.IsTotal) ? " The others give way in proportion." : "";
        var cut = ordered.Length > MostRows ? $" All {ordered.Length:N0} are in {run.Elsewhere}." : "";
        return $"""
            <p class="aside">{importance}A range is how far a variable can move alone, within all limits, before 1% of
            the improvement is lost.{concession}{cut}</p>
            {Html.Folded([.. ordered.Take(MostRows).Select(Row)], RowsShown, Table, "variable")}
            """;
    }

    private static Html? Limits(RunView run, Explanation explanation)
    {
        Html Row(BindingLimit limit) => $"""
            <tr><td class="name">{Limit(limit, run.Names, atMost: "≤", atLeast: "≥")}</td>
            <td class="name">{Price(limit) ?? Unknown}</td></tr>
            """;
        static Html Table(Html[] rows) => $"""
            <div class="scroll"><table class="prices">
            <tr><th>Limit that binds</th><th>Gain from easing it</th></tr>{rows}
            </table></div>
            """;
        return InOrder(explanation) is [_, ..] limits
            ? Html.Of($"""
                <h2>{run.Prefix}What the limits cost</h2>
                <p class="aside">A gain is in the units of the value, and holds for small changes.</p>
                {Html.Folded([.. limits.Take(MostRows).Select(Row)], RowsShown, Table, "limit")}
                """)
            : null;
    }
}
