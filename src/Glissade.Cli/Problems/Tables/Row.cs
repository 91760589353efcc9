using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <param name="Line">Counted from 1.</param>
/// <param name="Cells">
/// Trimmed text, which is empty for a blank. From a workbook, also numbers, dates, and the cells that are
/// <see cref="UnreadableCell"/> or <see cref="StaleCell"/>.
/// </param>
internal sealed partial record Row(int Line, object[] Cells)
{
    /// <summary>The lines of a row of CSV that has several, as they were written.</summary>
    public string[] SourceLines { get; init; } = [];

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell is not ("" or UnreadableCell { LooksBlank: true })) + 1;

    public bool HasNumber => Array.Exists(Cells, NumberStyle.IsNumber);

    /// <summary>The first cell without its mark, if it begins as a comment does in Python or MATLAB.</summary>
    public string? Comment => Cells is [string and ['#' or '%', ..] first, ..] && !ResultCells.IsSpreadsheetError(first)
        ? Trim(first.TrimStart('#', '%'))
        : null;

    /// <summary>Without the white space and the zero-width characters that pasted text brings along.</summary>
    public static string Trim(string text) => text.Trim().Trim('\u200B', '\u2060', '\uFEFF').Trim();

    public bool Has(string heading) => Columns(heading).Any();

    public IEnumerable<int> Columns(string heading) => Enumerable.Range(0, Cells.Length).Where(i =>
        string.Equals((string)Label(heading), Label(Cells[i]) as string, StringComparison.OrdinalIgnoreCase));

    /// <summary>A cell to be used as a value. It is refused if it has none.</summary>
    public Setting Read(int column, string key, string path, List<string> warnings)
    {
        if (Cells[column] is UnreadableCell unreadable)
            throw new InputException(path, Line, $"{key}, in cell {unreadable.Address}, {unreadable.Problem}");
        if (Cells[column] is not StaleCell stale)
            return new(path, Line, key, Cells[column]);
        var warning = $"{path}: the stored results of its formulas may be out of date. {StaleCell.Remedy}";
        if (!warnings.Contains(warning))
            warnings.Add(warning);
        return new(path, Line, key, stale.Value);
    }

    /// <summary>A cell as a name: a number becomes text, and a wrapped or padded text a single plain line.</summary>
    public static object Label(object cell) => cell switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture),
        string text => SpecialSpace().Replace(text, " "),
        StaleCell stale => Label(stale.Value),
        _ => cell,
    };

    [GeneratedRegex(@"(?<! ) *[\t-\r\u0085\u00A0\u2007\u202F\u2028\u2029]\s*")]
    private static partial Regex SpecialSpace();
}
