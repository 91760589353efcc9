using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads a table from text, whatever its separator.</summary>
internal static partial class Delimited
{
    public const string QuoteRemedy = "Close it, or put the whole cell in quotes and double each quote within it.";

    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    private const string Separators = ",;\t| ";

    /// <summary>Null if there is no header.</summary>
    public static Sheet? Read(IEnumerable<string> lines, string path, TableKind kind)
    {
        // The right separator is the one that makes a header appear. Counting them fails with decimal commas.
        var trials = (
            from separator in Separators
            let top = Split(lines, separator, path, isTrial: true).Take(2 * Header.MostRowsAbove).ToArray()
            select (Separator: separator, Top: top, Header: Header.Find(top, kind))).ToArray();
        var best = trials.MaxBy(trial => Likelihood(trial.Header, trial.Separator == Spaces, kind));
        // A single column shows no separator, and its commas are decimal ones.
        var isSingle = kind.HasOnlyKey && best.Header is { Row.Cells.Length: 1 };
        if (isSingle && best.Top.Any(row => row is { Cells.Length: 2, HasNumber: true }))
            best = Array.Find(trials, trial => trial.Separator == ';');
        if ((best.Header ?? Header.Find(Split(lines, best.Separator, path), kind)) is not { } header)
            return null;
        var sheet = new Sheet(header, best.Top, best.Separator);
        if (header.IsComment)
            sheet = Fitted(sheet, [.. trials.Select(trial => new Sheet(header, trial.Top, trial.Separator))], kind);
        return sheet with { Rows = Split(lines, sheet.Separator!.Value, path) };
    }

    /// <summary>Whether a cell is a whole row of numbers, which has another separator than its table.</summary>
    /// <param name="cell">The first of its row.</param>
    /// <param name="usual">That of a sound row, which may hold several numbers too, as "17 Jan 2024" does.</param>
    public static bool IsUnsplit(object cell, Lazy<object?> usual) => !NumberStyle.IsNumber(cell) && Separators.Any(
        separator => NumbersIn(cell, separator) is > 1 and var count && count > NumbersIn(usual.Value, separator));

    private static int NumbersIn(object? cell, char separator) =>
        (cell as string)?.Split(separator).Count(part => NumberStyle.IsNumber(part.Trim())) ?? 0;

    /// <summary>A title that is split at its spaces, or a comment, may have the headings among its words.</summary>
    private static (bool, bool, int, bool, int) Likelihood(Header? header, bool isAtSpaces, TableKind kind) =>
        header is null || (isAtSpaces && !header.IsFull && !kind.HasOnlyKey)
            ? default
            : (!isAtSpaces && !header.IsComment, header.IsFull, header.Matches, !isAtSpaces, header.Row.Cells.Length);

    /// <summary>
    /// A header in a comment is free text. Its separator need not be that of the rows, and its mark may stand apart
    /// without being the heading of their numbers.
    /// </summary>
    private static Sheet Fitted(Sheet sheet, Sheet[] trials, TableKind kind)
    {
        var (header, cells) = (sheet.Header, sheet.Header.Row.Cells);
        var longest = sheet.Body.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        if (cells[0] is "" && (sheet.Separator == Spaces || (longest < cells.Length && kind.IsHeading(cells[^1]))))
            header = header with { Row = header.Row with { Cells = cells[1..] } };
        var fitting = trials.Where(trial => DataOf(trial).Any(row => row.Width == header.Row.Width)).Prepend(sheet);
        var best = fitting.MaxBy(trial => DataOf(trial).Sum(row => row.Cells.Count(NumberStyle.IsNumber)))!;
        return best with { Header = header };

        static IEnumerable<Row> DataOf(Sheet sheet) => sheet.Body.Where(row => row.Comment is null);
    }

    /// <summary>A trial ends at a fault, which may come from the wrong separator.</summary>
    private static IEnumerable<Row> Split(
        IEnumerable<string> lines, char separator, string path, bool isTrial = false)
    {
        var rows = separator == Spaces ? SplitAtSpaces(lines) : SplitAt(separator, lines);
        foreach (var (row, fault) in rows)
        {
            if (fault is not null && isTrial)
                yield break;
            if (fault is not null)
                throw new InputException(path, row.Line, fault);
            if (row.Width > 0)
                yield return row;
        }
    }

    private static IEnumerable<(Row, string? Fault)> SplitAtSpaces(IEnumerable<string> lines) =>
        lines.Select((line, index) => LengthFault(line.Length) is { } fault
            ? (new Row(index + 1, []), fault)
            : (new(index + 1, [.. Word().Matches(line).Select(word => Row.Trim(word.Groups["text"].Value))]), null));

    private static IEnumerable<(Row, string? Fault)> SplitAt(char separator, IEnumerable<string> lines)
    {
        var isMalformed = false;
        // With a final line break, a quote that is left open always takes in one, even in the last row.
        using var reader = CsvReader.Create(new JoinedLines(lines), new()
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = _ => isMalformed = true,
        });
        for (; reader.Read(); isMalformed = false)
        {
            var fault = Fault(reader, isMalformed);
            var cells = new object[fault is null ? reader.FieldCount : 0];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = Row.Trim(Cell(reader, i, isMalformed));
            yield return (new((int)reader.LineNumber, cells) { SourceLines = SourceLines(reader.RawRecord) }, fault);
        }
    }

    private static string[] SourceLines(ReadOnlySpan<byte> record) =>
        record.Contains((byte)'\n') && LengthFault(record.Length) is null
            ? Encoding.UTF8.GetString(record).Split('\n')
            : [];

    /// <summary>A misplaced quote within one line, as in 5" disk, is harmless. Across lines it hides rows.</summary>
    private static string? Fault(CsvReader reader, bool isMalformed) =>
        isMalformed && reader.RawRecord.Contains((byte)'\n')
            ? $"a quote opens here and is not closed. {QuoteRemedy}"
            : LengthFault(reader.RawRecord.Length);

    private static string? LengthFault(int bytes) =>
        bytes > Limits.RowKilobytes << 10 ? $"the row is longer than the limit of {Limits.RowKilobytes} kB." : null;

    /// <summary>Quotes around only the start of a cell are part of its text: "1"5 must not be read as 15.</summary>
    private static string Cell(CsvReader reader, int index, bool isMalformed) =>
        isMalformed && Encoding.UTF8.GetString(reader.GetRawSpan(index)).Trim() is ['"', .., not '"'] raw
            ? raw
            : reader.GetString(index);

    [GeneratedRegex("""
        "(?<text>[^"]*)"(?![^ \t])|(?<text>[^ \t]+)
        """)]
    private static partial Regex Word();
}
