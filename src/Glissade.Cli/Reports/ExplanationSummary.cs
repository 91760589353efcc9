namespace Glissade.Cli.Reports;

/// <summary>The explanation in a few lines of the summary. The report and the JSON have all of it.</summary>
internal static class ExplanationSummary
{
    private const int MostVariables = 5, MostPrices = 4, MostChoices = 4, MostOptions = 3, MostNotes = 3;

    public static IEnumerable<(string Label, string Text)> Facts(Result result)
    {
        var (explanation, names, extent) = (result.Solution.Explanation, result.Problem.Names, result.Extent);
        var ordered = ExplanationPhrases.ByImportance(explanation, extent);
        string[] Each(Func<ExplainedVariable, int, string?> phrase) =>
        [
            .. from i in ordered
               let text = phrase(explanation.Variables[i], i)
               where text is not null
               select $"{Wording.Excerpt(names[i], 40)} {text}",
        ];
        if (Each((each, _) =>
            each.Importance is { } share ? ExplanationPhrases.Share(share) : null) is [_, _, ..] shares)
            yield return ("importance", List(shares, MostVariables, ", "));
        var ranges = Each((each, i) =>
            ExplanationPhrases.HasRoom(each, extent, i) ? ExplanationPhrases.Range(each, extent, i) : null);
        if (ranges is [_, ..])
            yield return ("range", $"{List(ranges, MostVariables, ", ")} (each alone, for 1% of the improvement)");
        if (Each((each, i) =>
            each.Range is null || ExplanationPhrases.HasRoom(each, extent, i) ? null : "") is [_, ..] held)
            yield return ("no room",
                $"{List([.. held.Select(name => name.TrimEnd())], MostVariables, ", ")} cannot move alone");

        var priced = Array.FindAll(ExplanationPhrases.InOrder(explanation), limit => limit.Price is not null);
        foreach (var (k, limit) in priced.Take(MostPrices).Index())
        {
            var more =
                k == MostPrices - 1 && priced.Length > MostPrices ? $"; {priced.Length - MostPrices:N0} more" : "";
            yield return ("price",
                $"{ExplanationPhrases.Limit(limit, names)}: gain {ExplanationPhrases.Price(limit)}{more}");
        }
        foreach (var (i, labels) in extent.Choices.Zip(extent.Labels ?? []).Take(MostChoices))
        {
            if (ExplanationPhrases.Options(explanation.Variables[i], labels, extent.Label(result.Solution.X, i))
                .ToArray() is [_, ..] others)
                yield return ("options", $"{Wording.Excerpt(names[i], 40)}: {List(others, MostOptions, "; ")}");
        }
        foreach (var note in explanation.Notes.Take(MostNotes))
            yield return ("not known", Terminal.Plain(Wording.BareNamed(note, names)));
    }

    private static string List(string[] items, int most, string separator) =>
        string.Join(separator, items.Take(most))
            + (items.Length > most ? $"{separator}{items.Length - most:N0} more" : "");
}
