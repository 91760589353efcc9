using System.Text;

namespace Glissade.Cli.Problems.Tables;

/// <summary>A table as people save it: a workbook, or text in any encoding and with any separator.</summary>
internal sealed class TableFile
{
    private readonly Sheet sheet;
    private readonly Section? settings;
    private readonly TableKind kind;
    private readonly Lazy<object?> firstLabel;

    private TableFile(string path, Sheet sheet, Section? settings, TableKind kind)
    {
        (Path, this.sheet, this.settings, this.kind) = (path, sheet, settings, kind);
        firstLabel = new(() => Rows.FirstOrDefault(row => row.Cells.Length >= Header.Width && row.HasNumber)?.Cells[0]);
    }

    public string Path { get; }

    public Row Header => sheet.Header.Row;

    /// <summary>Those below the header, without comments. They are read afresh each time, and not kept.</summary>
    public IEnumerable<Row> Rows => DataOf(sheet.Body);

    /// <summary>The same, and the blank ones above the last.</summary>
    public IEnumerable<Row> RowsAndBlanks => DataOf(sheet.BodyAndBlanks);

    /// <inheritdoc cref="TextFile.IsGuess"/>
    public bool IsGuess { get; private init; }

    public string EncodingRemedy => kind.EncodingRemedy;

    /// <summary>Null if there is no header. The settings may give an <c>encoding</c> and a <c>sheet</c>.</summary>
    public static TableFile? Read(string path, Section? settings, TableKind kind)
    {
        var file = new UserFile(path);
        if (file.Signature() is [0xD0, 0xCF, 0x11, 0xE0])
            throw new InputException($"{path}: this is an old xls workbook, or has a password. Save it as plain xlsx.");
        if (TextFile.IsZip(file))
            return Workbook.Read(file, settings?["sheet"], kind) is { } found ? new(path, found, settings, kind) : null;
        var (encoding, isGuess) = TextFile.EncodingOf(file, Declared(settings?["encoding"]));
        return Delimited.Read(TextFile.Lines(file, encoding), path, kind) is { } sheet
            ? new(path, sheet, settings, kind) { IsGuess = isGuess }
            : null;
    }

    /// <summary>The style of these cells, unless the settings give a <c>decimal</c>.</summary>
    public NumberStyle StyleOf(IEnumerable<Setting> cells) => new(
        cells, settings?["decimal"], expectsPoint: sheet.Separator is ',' or Delimited.Spaces, kind.Adding("decimal"));

    /// <summary>Whether the row has another separator than its table.</summary>
    public bool IsUnsplit(Row row) => Delimited.IsUnsplit(row.Cells[0], firstLabel);

    /// <summary>
    /// Refuses a row of text whose cells cannot be matched to the header's. Between spaces a blank leaves no trace, so
    /// there a row of numbers must be full.
    /// </summary>
    public void CheckLength(Row row, int lastRead)
    {
        var isShort = row.Cells.Length <= lastRead || (row.Width < Header.Width
            && (IsUnsplit(row) || (sheet.Separator == Delimited.Spaces && row.HasNumber)));
        if (sheet.Separator is null || (row.Width <= Header.Width && !isShort))
            return;
        var hint = (sheet.Separator, IsLong: row.Width > Header.Width) switch
        {
            _ when IsUnsplit(row) => " It seems to have another separator than the header.",
            (Delimited.Spaces, true) => " Between spaces, an index needs a heading too, and several words need quotes.",
            (Delimited.Spaces, false) => " Between spaces, a blank must be written as NaN.",
            (_, true) => " A name or a number with a comma in it needs quotes.",
            _ => "",
        };
        var cells = Figures.Count(row.Cells.Length, "cell");
        throw new InputException(Path, row.Line, $"the row has {cells}, but the header has {Header.Width}.{hint}");
    }

    /// <summary>Two stray quotes, such as ditto marks, are valid CSV for one cell with the rows between them.</summary>
    public void RefuseQuotedRows(Row row, int[] numericColumns)
    {
        if (Array.FindAll(row.SourceLines, LooksLikeRow) is [_, var hidden, ..])
        {
            throw new InputException(
                Path, row.Line,
                $"a quote opens here and takes in the row '{Wording.Excerpt(hidden)}'. {Delimited.QuoteRemedy}");
        }

        bool LooksLikeRow(string line) => line.Split(sheet.Separator!.Value) is var cells
            && numericColumns.All(column => column < cells.Length)
            && numericColumns.Any(column => NumberStyle.IsNumber(cells[column].Trim()));
    }

    public InputException SecondHeader(Row row) =>
        new(Path, row.Line, $"this is a second header, unlike that on line {Header.Line}. Give each table a file.");

    private IEnumerable<Row> DataOf(IEnumerable<Row> body) => body
        .Where(row => !IsHeaderAgain(row) && !sheet.IsComment(row))
        .Select((row, index) => index < Limits.Rows
            ? row
            : throw new InputException(Path, row.Line, $"there are more than the limit of {Limits.Rows} rows."));

    /// <summary>Files that were joined end to end repeat their header. Below another, rows would be misread.</summary>
    private bool IsHeaderAgain(Row row)
    {
        if (row.HasNumber || Tables.Header.Of(row, kind) is not { IsFull: true } other
            || other.Matches < sheet.Header.Matches)
        {
            return false;
        }
        string?[] first = Words(Header), second = Words(other.Row);
        if (first.SequenceEqual(second, StringComparer.OrdinalIgnoreCase))
            return true;
        return other.IsComment && first.Length != second.Length ? false : throw SecondHeader(row);

        static string?[] Words(Row row) => [.. row.Cells.Select(cell => Row.Label(cell) as string).Where(x => x != "")];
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
}
