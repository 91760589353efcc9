namespace Glissade.Cli.Problems.Tables;

/// <summary>The rows of a table that are not blank.</summary>
/// <param name="Name">A workbook's sheet, or the separator that a text was split at.</param>
/// <param name="Rows">From the top.</param>
/// <param name="Kind">What it is to hold.</param>
internal sealed record Sheet(string Name, List<Row> Rows, TableKind Kind)
{
    /// <summary>The index of the header, which titles may precede; −1 if there is none.</summary>
    public int Header { get; } =
        Rows.FindIndex(Kind.IsFullHeader) is >= 0 and var full ? full : Rows.FindIndex(row => row.Has(Kind.Key));
}

internal static class RowList
{
    /// <summary>Titles and comments may stand above the header.</summary>
    public const int MaxAboveHeader = 100;

    public static void AddUnlessBlank(this List<Row> rows, Row row, string path)
    {
        if (rows.Count > Limits.Variables + MaxAboveHeader)
            throw new InputException(path, row.Line, $"there are more than the limit of {Limits.Variables} rows.");
        if (row.Width > 0)
            rows.Add(row);
    }
}
