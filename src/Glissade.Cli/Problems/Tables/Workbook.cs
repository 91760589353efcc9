using System.Text;
using ExcelDataReader;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads the table in an Excel workbook.</summary>
internal static class Workbook
{
    public static Sheet Read(byte[] bytes, string path, Setting? chosen, TableKind kind)
    {
        var sheets = Sheets(bytes, path, chosen, kind);
        if (chosen is not null)
        {
            var name = chosen.Choice([.. sheets.Select(sheet => sheet.Name)]);
            return sheets.First(sheet => sheet.Name == name);
        }
        var full = sheets.FindAll(sheet => sheet.Header >= 0 && kind.IsFullHeader(sheet.Rows[sheet.Header]));
        return (full.Count > 0 ? full : sheets.FindAll(sheet => sheet.Header >= 0)) switch
        {
            [] => new("", [], kind),
            [var only] => only,
            var several => throw new InputException(
                $"{path}: several sheets could hold the {kind.Rows}. In {kind.Place}, add sheet = "
                + $"{Wording.OneOf(several.Select(sheet => $"\"{sheet.Name}\""))}."),
        };
    }

    private static List<Sheet> Sheets(byte[] bytes, string path, Setting? chosen, TableKind kind)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var package = new WorkbookPackage(bytes, path);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            var sheets = new List<Sheet>();
            do
            {
                if (chosen is not null || reader.VisibleState == "visible")
                    sheets.Add(new(reader.Name, Rows(reader, package, path), kind));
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

    private static List<Row> Rows(IExcelDataReader reader, WorkbookPackage package, string path)
    {
        using var xml = package.OpenSheet(reader.Name);
        var markup = new SheetMarkup(xml, package.NeedsRecalculation);
        var rows = new List<Row>();
        var columns = Enumerable.Range(0, Math.Min(reader.FieldCount, Limits.SheetColumns));
        for (var line = 1; reader.Read(); line++)
            rows.AddUnlessBlank(new(line, markup.Annotate(line, columns.Select(i => Cell(reader, i)))), path);
        return rows;
    }

    private static object Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => Row.Trim(text),
        int whole => (double)whole,
        var other => other,
    };
}
