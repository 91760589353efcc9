namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// Reads a table of earlier calls: a column for each variable and each limited output, and the value.
/// </summary>
internal sealed class CallsTable
{
    private const string Value = "value", Place = "its entry in run.earlier, written as { table = \"...\" }";

    // So many of the variables are enough to tell the header from a title.
    private const int NamesInHeader = 8;

    private readonly string path;
    private readonly TableFile table;
    private readonly string[] headings;
    private readonly List<string> warnings;

    private CallsTable(string path, TableFile table, List<string> warnings)
    {
        (this.path, this.table, this.warnings) = (path, table, warnings);
        headings = Array.ConvertAll(table.Header.Cells, cell => Row.Label(cell) as string ?? "");
    }

    public static List<EarlierCall> Read(
        string path, Section? settings, IReadOnlyList<string> names, IReadOnlyList<Output> outputs,
        List<string> warnings)
    {
        var table = TableFile.Read(path, settings, new("calls", Value, [.. names.Take(NamesInHeader)], Place))
            ?? throw new InputException($"{path}: there is no header row with a '{Value}' column, as in x1,x2,{Value}");
        return new CallsTable(path, table, warnings).Calls(names, outputs, settings?["decimal"]);
    }

    private List<EarlierCall> Calls(IReadOnlyList<string> names, IReadOnlyList<Output> outputs, Setting? decimalMark)
    {
        int[] variables = [.. names.Select(name => Column(name, $"the variable \"{name}\""))];
        int[] results =
        [
            Column(Value, "the value"),
            .. outputs.Select(output => Column(output.Name, output.IsLimited ? $"the output \"{output.Name}\"" : null)),
        ];
        CheckColumns([.. variables, .. results.Where(column => column >= 0)], names);
        table.RefuseQuotedRows(variables, path);
        table.Rows.ForEach(row => table.CheckLength(row, lastRead: -1, path));
        RefuseSummaryRow();
        if (table.Rows is [])
            warnings.Add($"{path}: there are no calls below the header.");

        // A row without a value is only counted, so nothing else in it has to make sense.
        var rows = table.Rows.FindAll(row => Result(row, results[0]) is not null).ConvertAll(row => (
            Point: Array.ConvertAll(variables, column => Cell(row, column)),
            Results: Array.ConvertAll(results, column => Result(row, column))));
        var cells = rows.SelectMany(row => row.Point.Concat(row.Results.OfType<Setting>()));
        var style = new NumberStyle(cells, decimalMark, table.Separator == ",", Place);
        double Number(Setting? cell) => cell is null ? double.NaN : (double)style.Read(cell).Value;
        return
        [
            .. rows.Select(row => new EarlierCall(Array.ConvertAll(row.Point, Number), Number(row.Results[0]))
            {
                Outputs = Array.ConvertAll(row.Results[1..], Number),
            }),
            .. Enumerable.Repeat(new EarlierCall(new double[names.Count], double.NaN), table.Rows.Count - rows.Count),
        ];
    }

    /// <summary>Letter case matters only between two headings that differ in nothing else.</summary>
    private int Column(string name, string? neededFor)
    {
        int[] Matching(StringComparison comparison) =>
            [.. Enumerable.Range(0, headings.Length).Where(i => headings[i].Equals(name, comparison))];

        var alike = Matching(StringComparison.OrdinalIgnoreCase);
        return (alike.Length > 1 ? Matching(StringComparison.Ordinal) : alike) switch
        {
            [var only] => only,
            _ when alike.Length > 1 => throw Error($"there are two columns '{name}'; keep one."),
            _ when neededFor is null => -1,
            _ => throw Error($"there is no column for {neededFor}. The columns are {List(headings)}."),
        };
    }

    /// <summary>Other columns are ignored, unless they show that the calls belong to another problem.</summary>
    private void CheckColumns(int[] used, IReadOnlyList<string> names)
    {
        if (used.CountBy(column => column).FirstOrDefault(each => each.Value > 1) is { Value: > 1, Key: var shared })
            throw Error($"the column '{headings[shared]}' would stand for two things. Rename a variable or an output.");
        string[] others = [.. Enumerable.Range(0, headings.Length).Except(used).Select(i => headings[i]).Except([""])];
        var stems = names.Select(Stem).OfType<string>().ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(others, other => Stem(other) is { } stem && stems.Contains(stem)) is { } extra)
            throw Error(
                $"the column '{Wording.Excerpt(extra)}' looks like a variable that this problem does not have.");
        if (others.Length > 0)
            warnings.Add($"{path}: these columns are ignored: {List(others)}");

        static string? Stem(string name) => char.IsAsciiDigit(name[^1]) ? name.TrimEnd([.. "0123456789"]) : null;
    }

    /// <summary>A total or an average under the calls would pass for one more call.</summary>
    private void RefuseSummaryRow()
    {
        if (table.Rows is not [_, _, .., var last])
            return;
        // A word that other rows have too is data, such as the name of an aggregation.
        var label = last.Cells.OfType<string>().FirstOrDefault(
            text => IsSummaryLabel(text) && table.Rows.Count(row => row.Cells.Contains(text)) == 1);
        if (label is not null)
            throw new InputException(path, last.Line, $"the row \"{label}\" looks like a summary. Delete it.");

        static bool IsSummaryLabel(string text) =>
            Row.IsTotalLabel(text) || text.ToLowerInvariant() is "average" or "mean";
    }

    private Setting Cell(Row row, int column)
    {
        table.CheckLength(row, column, path);
        var cell = row.Read(column, headings[column], path, warnings);
        return cell.IsBlank ? throw cell.Error($"{cell.Key} is empty, but the row has a value.")
            : cell.Value is double or string ? cell
            : throw cell.MustBe("a plain number");
    }

    /// <summary>
    /// Null for all that a failed call may leave: nothing, a word such as NaN, or a spreadsheet's error.
    /// </summary>
    private Setting? Result(Row row, int column) => row.Cells.ElementAtOrDefault(column) switch
    {
        null or UnreadableCell => null,
        string text when text.StartsWith('#') || !(NumberStyle.IsNumber(text) || StartsLikeNumber(text)) => null,
        _ => Cell(row, column),
    };

    // "12 kg" is a value that was written in the wrong way, and must not be skipped as a failure.
    private static bool StartsLikeNumber(string text) =>
        text.TrimStart('-', '+', '.', '$', '€', '£', ' ') is [>= '0' and <= '9', ..];

    private static string List(IEnumerable<string> headings) => Wording.Excerpt(string.Join(", ", headings), 200);

    private InputException Error(string message) => new(path, table.Header.Line, message);
}
