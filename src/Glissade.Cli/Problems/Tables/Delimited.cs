using System.Text;
using CsvHelper;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads CSV, whatever its separator.</summary>
internal static class Delimited
{
    public const string QuoteRemedy = "Close it, or put the whole cell in quotes and double each quote within it.";

    public static Sheet Read(string text, string path, TableKind kind)
    {
        // The right separator is the one that makes a header appear. Counting them fails with decimal commas.
        var trials = ",;\t|".Select(separator => Split(text, separator, path, kind, isTrial: true)).ToArray();
        var best = trials.Where(trial => trial.Header >= 0).MaxBy(trial => trial.Rows[trial.Header].Cells.Length);
        return Split(text, best?.Name[0] ?? ',', path, kind, isTrial: false);
    }

    private static Sheet Split(string text, char separator, string path, TableKind kind, bool isTrial)
    {
        var isMalformed = false;
        // With a final line break, a quote that is left open always takes in one, even in the last row.
        using var reader = CsvReader.FromText(text + "\n", new()
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = _ => isMalformed = true,
        });
        var rows = new List<Row>();
        for (; reader.Read() && !(isTrial && rows.Count > RowList.MaxAboveHeader); isMalformed = false)
        {
            var line = (int)reader.LineNumber;
            if (Fault(reader, isMalformed) is { } fault)
                return isTrial ? new($"{separator}", rows, kind) : throw new InputException(path, line, fault);
            var cells = Enumerable.Range(0, reader.FieldCount).Select(i => Row.Trim(Cell(reader, i, isMalformed)));
            rows.AddUnlessBlank(new(line, [.. cells]) { SourceLines = SourceLines(reader.RawRecord) }, path);
        }
        return new($"{separator}", rows, kind);
    }

    private static string[] SourceLines(ReadOnlySpan<byte> record) =>
        record.Contains((byte)'\n') ? Encoding.UTF8.GetString(record).Split('\n') : [];

    /// <summary>A misplaced quote within one line, as in 5" disk, is harmless. Across lines it hides rows.</summary>
    private static string? Fault(CsvReader reader, bool isMalformed) =>
        isMalformed && reader.RawRecord.Contains((byte)'\n') ? $"a quote opens here and is not closed. {QuoteRemedy}"
        : reader.RawRecord.Length > Limits.RowKilobytes << 10
            ? $"the row is longer than the limit of {Limits.RowKilobytes} kB."
        : null;

    /// <summary>Quotes around only the start of a cell are part of its text: "1"5 must not be read as 15.</summary>
    private static string Cell(CsvReader reader, int index, bool isMalformed) =>
        isMalformed && Encoding.UTF8.GetString(reader.GetRawSpan(index)).Trim() is ['"', .., not '"'] raw
            ? raw
            : reader.GetString(index);
}
