namespace Glissade.Cli.Problems.Tables;

/// <summary>The rows of a table that are not blank.</summary>
/// <param name="Name">A workbook's sheet, or the separator that a text was split at.</param>
/// <param name="Rows">From the top.</param>
internal sealed record Sheet(string Name, List<Row> Rows)
{
    /// <summary>The index of the header, which titles may precede; −1 if there is none.</summary>
    public int Header { get; } =
        Rows.FindIndex(row => row.IsFullHeader) is >= 0 and var full ? full : Rows.FindIndex(row => row.Has("name"));
}

/// <param name="Line">Counted from 1.</param>
/// <param name="Cells">Trimmed text, which is empty for a blank; from a workbook, also numbers and dates.</param>
internal sealed record Row(int Line, object[] Cells)
{
    public bool IsFullHeader => Has("name") && VariablesTable.NumericColumns.Any(Has);

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell is not "") + 1;

    public bool Has(string heading) => Columns(heading).Any();

    public IEnumerable<int> Columns(string heading) =>
        Enumerable.Range(0, Cells.Length)
            .Where(i => heading.Equals(Cells[i] as string, StringComparison.OrdinalIgnoreCase));
}
