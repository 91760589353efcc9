using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads the table in an Excel workbook.</summary>
internal static partial class Workbook
{
    public static Sheet Read(byte[] bytes, string path, Setting? chosen)
    {
        var sheets = Sheets(bytes, path, chosen);
        if (chosen is not null)
        {
            var name = chosen.Choice([.. sheets.Select(sheet => sheet.Name)]);
            return sheets.First(sheet => sheet.Name == name);
        }
        var full = sheets.FindAll(sheet => sheet.Header >= 0 && sheet.Rows[sheet.Header].IsFullHeader);
        return (full.Count > 0 ? full : sheets.FindAll(sheet => sheet.Header >= 0)) switch
        {
            [] => new("", []),
            [var only] => only,
            var several => throw new InputException(
                $"{path}: several sheets could hold the variables. In [variables], add sheet = "
                + $"{Wording.OneOf(several.Select(sheet => $"\"{sheet.Name}\""))}."),
        };
    }

    private static List<Sheet> Sheets(byte[] bytes, string path, Setting? chosen)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(WithErrorsAsText(bytes, path));
            var sheets = new List<Sheet>();
            do
            {
                if (chosen is not null || reader.VisibleState == "visible")
                    sheets.Add(new(reader.Name, Rows(reader, path)));
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not InputException)
        {
            // A damaged file can make the library throw almost anything.
            throw new InputException($"{path}: cannot be read as xlsx. Save it again, or as CSV. ({error.Message})");
        }
    }

    /// <summary>The library reads #DIV/0! and uncalculated formulas as blanks, which would mean "no bound".</summary>
    private static MemoryStream WithErrorsAsText(byte[] bytes, string path)
    {
        var copy = new MemoryStream();
        copy.Write(bytes);
        using var archive = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedMegabytes << 20)
            throw new InputException($"{path}: unpacked, it is over the limit of {Limits.UnpackedMegabytes} MB.");
        foreach (var entry in archive.Entries.Where(entry => entry.FullName.Contains("/worksheets/")))
        {
            using var part = entry.Open();
            var xml = new StreamReader(part, Encoding.Latin1, detectEncodingFromByteOrderMarks: false).ReadToEnd();
            xml = Uncalculated().Replace(xml, "<c $1 t=\"str\"><v>a formula that was never calculated</v></c>");
            part.SetLength(0);
            part.Write(Encoding.Latin1.GetBytes(ErrorType().Replace(xml, "$1 t=\"str\"")));
        }
        return copy;
    }

    private static List<Row> Rows(IExcelDataReader reader, string path)
    {
        var rows = new List<Row>();
        var columns = Enumerable.Range(0, Math.Min(reader.FieldCount, Limits.SheetColumns));
        for (var line = 1; reader.Read(); line++)
            Limits.AddRow(rows, new(line, [.. columns.Select(column => Cell(reader, column))]), path);
        return rows;
    }

    private static object Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => text.Trim(),
        int whole => (double)whole,
        var other => other,
    };

    [GeneratedRegex("""(<c\b[^<>]*) t="e"(?=[ >])""")]
    private static partial Regex ErrorType();

    [GeneratedRegex("""<c (r="\w+")(?![^<>]* t="str")[^<>]*><f\b[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>""")]
    private static partial Regex Uncalculated();
}
