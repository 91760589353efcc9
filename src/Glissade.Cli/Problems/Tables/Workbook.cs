using System.Text;
using ExcelDataReader;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads the table in an Excel workbook.</summary>
internal static class Workbook
{
    /// <summary>Null if there is no header.</summary>
    public static Sheet? Read(UserFile file, Setting? chosen, TableKind kind)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var sheets = OrExplain(file, () => Sheets(file, chosen, kind));
        if (chosen is not null)
        {
            var name = chosen.Choice([.. sheets.Select(each => each.Name)]);
            return sheets.First(each => each.Name == name).Table;
        }
        var full = sheets.FindAll(each => each.Table is { Header.IsFull: true });
        return (full.Count > 0 ? full : sheets.FindAll(each => each.Table is not null)) switch
        {
            [] => null,
            [var only] => only.Table,
            var several => throw new InputException(
                $"{file.Path}: several sheets could hold the {kind.Rows}. {kind.Adding("sheet")}"
                + $"{Wording.OneOf(several.Select(each => $"\"{each.Name}\""))}."),
        };
    }

    private static List<(string Name, Sheet? Table)> Sheets(UserFile file, Setting? chosen, TableKind kind)
    {
        using Stream parts = file.Open(), stream = file.Open();
        using var package = new WorkbookPackage(parts, file.Path);
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        List<(string, Sheet?)> sheets = [];
        do
        {
            if (chosen is null && reader.VisibleState != "visible")
                continue;
            using var xml = package.OpenSheet(reader.Name);
            var markup = new SheetMarkup(xml, package.NeedsRecalculation);
            var header = Header.Find(Rows(reader, markup), kind);
            sheets.Add((reader.Name, header is null ? null : new(header, Reread(file, reader.Name, markup))));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static IEnumerable<Row> Reread(UserFile file, string name, SheetMarkup markup)
    {
        using var stream = file.Open();
        using var reader = OrExplain(file, () => ExcelReaderFactory.CreateOpenXmlReader(stream));
        while (reader.Name != name && OrExplain(file, reader.NextResult)) { }
        using var rows = Rows(reader, markup).GetEnumerator();
        while (OrExplain(file, rows.MoveNext))
            yield return rows.Current;
    }

    private static IEnumerable<Row> Rows(IExcelDataReader reader, SheetMarkup markup)
    {
        var columns = Enumerable.Range(0, Math.Min(reader.FieldCount, Limits.SheetColumns));
        for (var line = 1; reader.Read(); line++)
        {
            if (new Row(line, markup.Annotate(line, columns.Select(i => Cell(reader, i)))) is { Width: > 0 } row)
                yield return row;
        }
    }

    private static object Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => Row.Trim(text),
        int whole => (double)whole,
        var other => other,
    };

    private static T OrExplain<T>(UserFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            // A damaged file can make the library throw almost anything.
            throw new InputException(
                $"{file.Path}: cannot be read as xlsx. Save it again, or as CSV. ({error.Message})");
        }
    }
}
