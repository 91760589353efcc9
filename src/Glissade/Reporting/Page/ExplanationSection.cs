namespace Glissade.Reporting.Page;

/// <summary>What matters at a run's answer, how much room there is, and what each limit costs.</summary>
internal static class ExplanationSection
{
    // So many rows are in view, and up to the second number are folded away.
    private const int RowsShown = 12, MostRows = 400;

    public static Html? Of(RunView run) => run is { Explanation: { } explanation, Answer: not null }
        ? Html.Of($"""
            {Variables(run, explanation)}
            {Limits(run, explanation)}
            {explanation.Notes.Select(Html (note) => $"""<p class="aside">{Wording.Named(note, run.Names)}</p>""")}
            """)
        : null;

    /// <summary>Some parts, of which the later ones open on a click.</summary>
    public static Html Folded(Html[] parts, int shown, Func<Html[], Html> whole, string noun)
    {
        // A click for one or two more would be a nuisance.
        shown = parts.Length <= shown + shown / 3 ? parts.Length : shown;
        var rest = parts.Length == shown ? null : Html.Of(
            $"<details><summary>{Figures.Count(parts.Length - shown, $"more {noun}")}</summary>{whole(parts[shown..])}</details>");
        return $"{whole(parts[..shown])}{rest}";
    }

    private static Html? Variables(RunView run, Explanation explanation)
    {
        var ordered = ExplanationPhrases.ByImportance(explanation, run.Extent.NumberIndices);
        if (Array.TrueForAll(ordered, i => explanation.Variables[i] is { Importance: null, Range: null }))
            return explanation.Notes.Count > 0 ? Html.Of($"<h2>{run.Prefix}What matters</h2>") : null;
        var largest = explanation.Variables[ordered[0]].Importance;
        Html Row(int i) => $"""
            <tr><td class="name">{run.Names[i]}</td>
            <td class="n">{(explanation.Variables[i].Importance is { } share ? ExplanationPhrases.Share(share) : "not known")}</td>
            <td class="place"><div class="bar {Chart.Colour(run.Colour)}"
            style="width:{100 * explanation.Variables[i].Importance / largest ?? 0}%"></div></td>
            <td class="range">{ExplanationPhrases.Range(explanation.Variables[i], run.Extent, i) ?? "not known"}</td></tr>
            """;
        static Html Table(Html[] rows) => $"""
            <div class="scroll"><table class="matters">
            <tr><th>Variable</th><th class="n">Importance</th><th></th><th>Range</th></tr>{rows}
            </table></div>
            """;
        var concession = explanation.Limits.Any(limit => limit is { Kind: LimitKind.Set, IsEquality: true })
            ? " The others give way in proportion, to keep the set's totals."
            : "";
        var cut = ordered.Length > MostRows ? $" All {ordered.Length:N0} are in {run.Elsewhere}." : "";
        return $"""
            <h2>{run.Prefix}What matters</h2>
            <p class="aside">Importance is a variable's share of how much the value changes near the answer. Its range is
            how far it can move alone, within all limits, before 1% of the improvement is lost.{concession}{cut}</p>
            {Folded([.. ordered.Take(MostRows).Select(Row)], RowsShown, Table, "variable")}
            """;
    }

    private static Html? Limits(RunView run, Explanation explanation)
    {
        Html Row(BindingLimit limit) => $"""
            <tr><td class="name">{ExplanationPhrases.Limit(limit, run.Names)}</td>
            <td class="name">{ExplanationPhrases.Price(limit) ?? "not known"}</td></tr>
            """;
        static Html Table(Html[] rows) => $"""
            <div class="scroll"><table class="prices"><tr><th>Limit that binds</th><th>Gain from easing it</th></tr>{rows}
            </table></div>
            """;
        return ExplanationPhrases.InOrder(explanation) is [_, ..] limits
            ? Html.Of($"""
                <h2>{run.Prefix}What the limits cost</h2>
                <p class="aside">A price is in the units of the value, and holds for small changes.</p>
                {Folded([.. limits.Take(MostRows).Select(Row)], RowsShown, Table, "limit")}
                """)
            : null;
    }
}
