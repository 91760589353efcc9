using CsvHelper;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads CSV, whatever its separator.</summary>
internal static class Delimited
{
    private const int LinesAboveHeader = 100;

    public static Sheet Read(string text, string path)
    {
        // The right separator is the one that makes a header appear. Counting them fails with decimal commas.
        var trials = ",;\t|".Select(separator => Split(text, separator, path, isTrial: true)).ToArray();
        var best = trials.Where(trial => trial.Header >= 0).MaxBy(trial => trial.Rows[trial.Header].Cells.Length);
        return best is null ? trials[0] : Split(text, best.Name[0], path, isTrial: false);
    }

    private static Sheet Split(string text, char separator, string path, bool isTrial)
    {
        using var reader = CsvReader.FromText(text, new()
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
        });
        var rows = new List<Row>();
        while (reader.Read() && !(isTrial && rows.Count > LinesAboveHeader))
        {
            var line = (int)reader.LineNumber;
            if (reader.RawRecord.Length > Limits.RowKilobytes << 10)
                throw new InputException(path, line, $"the row is longer than the limit of {Limits.RowKilobytes} kB.");
            var cells = Enumerable.Range(0, reader.FieldCount).Select(i => reader.GetString(i).Trim());
            var row = new Row(line, [.. cells]);
            Limits.AddRow(rows, row, path);
        }
        return new(separator.ToString(), rows);
    }
}
