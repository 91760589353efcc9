using System.Text;

namespace Glissade.Cli.Problems.Tables;

/// <summary>A table as people save it: a workbook, or text in any encoding and with any separator.</summary>
/// <param name="Header">Its header.</param>
/// <param name="Rows">The rows below that, without comments.</param>
/// <param name="Text">Null for a workbook.</param>
/// <param name="Separator">Null for a workbook.</param>
internal sealed record TableFile(Row Header, List<Row> Rows, TextFile? Text, string? Separator)
{
    /// <summary>Null if there is no header. The settings may give an <c>encoding</c> and a <c>sheet</c>.</summary>
    public static TableFile? Read(string path, Section? settings, TableKind kind)
    {
        var bytes = TextFile.Bytes(path);
        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new InputException($"{path}: this is an old xls workbook, or has a password. Save it as plain xlsx.");
        var text = TextFile.IsZip(bytes) ? null : TextFile.Decode(bytes, path, Declared(settings?["encoding"]));
        var sheet = text is null
            ? Workbook.Read(bytes, path, settings?["sheet"], kind)
            : Delimited.Read(text.Text, path, kind);
        if (sheet.Header < 0)
            return null;
        var header = sheet.Rows[sheet.Header];
        var rows = sheet.Rows[(sheet.Header + 1)..].FindAll(row => !IsComment(row, header));
        return new(header, rows, text, text is null ? null : sheet.Name);
    }

    /// <summary>Refuses a row of text whose cells cannot be matched to the header's.</summary>
    public void CheckLength(Row row, int lastRead, string path)
    {
        if (Text is null || (row.Width <= Header.Width && row.Cells.Length > lastRead))
            return;
        var hint = row.Width > Header.Width ? " A name or a number with a comma in it needs quotes." : "";
        var cells = Figures.Count(row.Cells.Length, "cell");
        throw new InputException(path, row.Line, $"the row has {cells}, but the header has {Header.Width}.{hint}");
    }

    /// <summary>Two stray quotes, such as ditto marks, are valid CSV for one cell with the rows between them.</summary>
    public void RefuseQuotedRows(int[] numericColumns, string path)
    {
        foreach (var row in Rows)
        {
            if (Array.FindAll(row.SourceLines, line => LooksLikeRow(line.Split(Separator))) is [_, var hidden, ..])
            {
                throw new InputException(
                    path, row.Line,
                    $"a quote opens here and takes in the row '{Wording.Excerpt(hidden)}'. {Delimited.QuoteRemedy}");
            }
        }

        bool LooksLikeRow(string[] cells) => numericColumns.All(column => column < cells.Length)
            && numericColumns.Any(column => NumberStyle.IsNumber(cells[column].Trim()));
    }

    private static Encoding? Declared(Setting? encoding)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return encoding is null ? null : Encoding.GetEncoding(encoding.Text());
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw encoding!.MustBe("the name of a code page, such as \"windows-1250\" or \"shift_jis\"");
        }
    }

    private static bool IsComment(Row row, Row header) =>
        row is { Width: 1, Cells: [string and ['#', ..], ..] } && row.Cells.Length < header.Cells.Length;
}
