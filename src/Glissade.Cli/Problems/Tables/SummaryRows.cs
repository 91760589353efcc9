using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// Refuses a total, a mean or the like, which would pass for one more row wherever it stands. It is known by its label.
/// A column in which such a word recurs holds data, such as a kind of pooling, unless the numbers show subtotals.
/// </summary>
/// <param name="path">The table's.</param>
/// <param name="isOption">Whether a text in a column is known to be data.</param>
internal sealed partial class SummaryRows(string path, Func<int, string, bool>? isOption = null)
{
    private const string Totals = "(grand |sub-?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt)";

    // A subtotal may be rounded by this share.
    private const double Rounding = 1e-3;

    private readonly Dictionary<int, Labels> columns = [];
    private int rows;

    // The values of the latest run of rows without a label.
    private (int Count, double Sum, double Least, double Most) group;
    private bool isGroupClosed = true;

    public static bool IsTotal(string text) => Total().IsMatch(text);

    /// <summary>Refuses a label in a column of numbers, or beside a blank in one.</summary>
    public void RefuseIncomplete(Row row, int[] numericColumns)
    {
        if (LabelsOf(row) is [var (column, label), ..] && row.HasNumber
            && numericColumns.Any(each => each == column || row.Cells.ElementAtOrDefault(each) is null or ""))
        {
            throw Refusal(label, row.Line);
        }
    }

    public void Observe(Row row, double value)
    {
        rows++;
        var found = LabelsOf(row);
        foreach (var (column, label) in found)
        {
            if (!columns.TryGetValue(column, out var labels))
                columns[column] = labels = new(label, row.Line);
            labels.Add(label, Summarizes(value));
        }
        if (found.Count > 0)
            isGroupClosed = true;
        else if (double.IsFinite(value))
            (group, isGroupClosed) = (isGroupClosed ? (1, value, value, value) : Extended(value), false);
    }

    /// <summary>To be called after the last row.</summary>
    public void Conclude()
    {
        if (rows > 2 && columns.Values.Where(labels => !labels.AreData).MinBy(labels => labels.Line) is { } first)
            throw Refusal(first.First, first.Line);
    }

    private List<(int Column, string Label)> LabelsOf(Row row)
    {
        List<(int, string)> found = [];
        for (var i = 0; i < row.Cells.Length; i++)
        {
            var cell = (row.Cells[i] as StaleCell)?.Value ?? row.Cells[i];
            if (cell is string { Length: > 0 } text && !char.IsAsciiDigit(text[0]) && Label().IsMatch(text)
                && isOption?.Invoke(i, text) != true)
                found.Add((i, text));
        }
        return found;
    }

    private (int, double, double, double) Extended(double value) =>
        (group.Count + 1, group.Sum + value, Math.Min(group.Least, value), Math.Max(group.Most, value));

    private bool Summarizes(double value) => group.Count > 1 && Array.Exists(
        [group.Sum, group.Sum / group.Count, group.Least, group.Most],
        statistic => Math.Abs(value - statistic) <= Rounding * Math.Abs(statistic));

    private InputException Refusal(string label, int line) => new(
        path, line,
        $"the row \"{Wording.Excerpt(label)}\" looks like a summary. Delete it, or else change that word.");

    [GeneratedRegex($@"^{Totals}\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(
        $@"^\W*((overall|column|grand) )?((\S+ )?{Totals}|[Σ∑Ø⌀]|min(imum|imo)?|max(imum|imo)?|m[íá][nx]imo|lowest"
        + @"|highest|mean|average|avg|mittel(wert)?|durchschnitt|moyenne|m[eé]dia(n[ae]?)?|promedio|gemiddelde"
        + @"|std?[. _]*dev(\.?[sp])?|std|sd|standard (deviation|error)|standardabweichung|[eé]cart.type|var(iance)?"
        + @"|count|anzahl|summary)( (values?|all|(of|over|for) .*|\(.*\)))?\W*$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Label();

    /// <summary>The labels in one column, with the first of them and its line.</summary>
    private sealed record Labels(string First, int Line)
    {
        private readonly HashSet<string> seen = [];
        private int count, subtotals;

        /// <summary>A deviation is not checked, and a value may match by chance, so half of them decide.</summary>
        public bool AreData => seen.Count < count && 2 * subtotals < count;

        public void Add(string label, bool isSubtotal)
        {
            seen.Add(label);
            (count, subtotals) = (count + 1, subtotals + (isSubtotal ? 1 : 0));
        }
    }
}
