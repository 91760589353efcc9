using Glissade.Solving;

namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// Reads a table of earlier calls, a row at a time: a column for each variable and each limited output, and the value.
/// In a fit, columns such as residual1 and residual2 may take the value's place.
/// </summary>
internal sealed class CallsTable
{
    private const string Place = "its entry in run.earlier, written as { table = \"...\" }";

    private readonly TableFile table;
    private readonly CallColumns columns;
    private readonly List<string> warnings;
    private readonly NumberStyle style;
    private readonly ResultCells results;
    private readonly Mentions remarks = new();
    private readonly OptionCells options;
    private readonly IReadOnlyList<NamedChoice> choices;
    private readonly int[] numbers;
    private readonly bool isFit;

    private CallsTable(
        TableFile table, CallColumns columns, IReadOnlyList<NamedChoice> choices, List<string> warnings,
        bool isFit = false)
    {
        (this.table, this.columns, this.warnings, this.isFit) = (table, columns, warnings, isFit);
        (this.choices, numbers, options) = (choices, columns.Variables[..^choices.Count], new(table.Path, warnings));
        (style, results) = (table.StyleOf(NumericCells()), new(table.Path, warnings));
    }

    /// <summary>A fault may be found, and a warning added, as late as after the last call.</summary>
    public static IEnumerable<EarlierCall> Read(
        string path, Section? settings, IReadOnlyList<string> names, IReadOnlyList<Output> outputs,
        List<string> warnings, FitOptions? fit = null, IReadOnlyList<NamedChoice>? choices = null)
    {
        const string Value = CallHeadings.Value;
        string[] outputNames = [.. outputs.Select(output => output.Name)];
        var headings = new CallHeadings(names, outputNames);
        string[] known = [.. names, .. outputNames, .. headings.Variables, .. headings.Outputs];
        var stem = fit is null ? null : TrialCells.StemOf(fit);
        if (fit is not null && TableWith($"{stem}1") is { } full)
        {
            var columns = new CallColumns(full, names, outputs, headings, warnings, stem);
            return fit.Observed?.Count is { } count && count != columns.Results.Length
                ? throw new InputException(
                    path, full.Header.Line, $"it has {columns.Results.Length} predictions for {count} observations.")
                : new CallsTable(full, columns, choices ?? [], warnings, isFit: true).Calls();
        }
        var (key, example) = fit is null ? (Value, Value) : ($"{stem}1", $"{stem}1,{stem}2");
        var table = TableWith(Value)
            ?? throw new InputException($"{path}: there is no header row with a '{key}' column, as in x1,x2,{example}");
        if (fit is not null)
            warnings.Add($"{path} has no column '{key}', so its values are taken for the loss of unknown residuals.");
        return new CallsTable(table, new(table, names, outputs, headings, warnings), choices ?? [], warnings).Calls();

        TableFile? TableWith(string heading) =>
            TableFile.Read(path, settings, new("calls", heading, known.SelectMany(CallHeadings.Spellings), Place));
    }

    private IEnumerable<EarlierCall> Calls()
    {
        var (summaries, isEmpty) = (new SummaryRows(table.Path, IsOption), true);
        var failed = new EarlierCall(new double[columns.Variables.Length], double.NaN);
        foreach (var row in table.Rows)
        {
            table.RefuseQuotedRows(row, numbers.Length > 0 ? numbers : columns.Results);
            if (IsRemark(row))
            {
                remarks.Add(string.Join(' ', row.Cells.OfType<string>()).Trim(), row.Line);
                continue;
            }
            summaries.RefuseIncomplete(row, numbers);
            table.CheckLength(row, lastRead: -1);

            // A row without a value is only counted, so nothing else in it has to make sense.
            var cells = Array.ConvertAll(columns.Results, column => Result(row, column));
            var call = Array.TrueForAll(cells, cell => cell is null) ? failed : Call(row, cells);
            summaries.Observe(row, call.Residuals is [var first, ..] ? first : call.Value);
            isEmpty = false;
            yield return call;
        }
        summaries.Conclude();
        results.Warn();
        options.Warn();
        if (remarks.Count > 0)
            warnings.Add($"{table.Path}: these rows hold no call, and are ignored: {remarks}");
        if (isEmpty)
            warnings.Add($"{table.Path}: there are no calls below the header.");
    }

    /// <summary>A call that was commented out, or a row such as one of units or a footnote.</summary>
    private bool IsRemark(Row row) =>
        (row.Comment is { Length: > 0 } && (columns.Results.Contains(0) || columns.Variables.Contains(0))
            && !IsOption(0, (string)row.Cells[0]))
        || !(numbers.Any(column => NumberStyle.IsNumber(row.Cells.ElementAtOrDefault(column)))
            || columns.Results.Any(column => ResultCells.IsResult(row.Cells.ElementAtOrDefault(column)))
            || table.IsUnsplit(row));

    private EarlierCall Call(Row row, Setting?[] cells)
    {
        double[] x =
        [
            .. numbers.Select(column => Number(Variable(row, column))),
            .. columns.Variables[numbers.Length..].Zip(choices, (column, own) => options.Read(Cell(row, column), own)),
        ];
        return new(x, isFit ? double.NaN : Number(cells[0]))
        {
            Residuals = isFit ? Array.ConvertAll(cells, Number) : [],
            StandardError = StandardError(row),
            Outputs = Array.ConvertAll(columns.Outputs, column => Number(Result(row, column))),
        };
    }

    /// <summary>Tables have always been free to hold anything in that column, so nothing in it is a fault.</summary>
    private double? StandardError(Row row)
    {
        try
        {
            return CallWeights.Usable(Number(Result(row, columns.StandardError)));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private bool IsOption(int column, string text) => Array.IndexOf(columns.Variables, column) - numbers.Length is >= 0
        and var k && choices[k].Labels.Contains(text, StringComparer.OrdinalIgnoreCase);

    private Setting Cell(Row row, int column)
    {
        table.CheckLength(row, column);
        return row.Read(column, columns.Headings[column], table.Path, warnings);
    }

    private Setting Variable(Row row, int column) => Cell(row, column) is var cell && cell.IsBlank
        ? throw cell.Error($"{cell.Key} is empty, but the row has a value.")
        : cell;

    private Setting? Result(Row row, int column) =>
        column < 0 ? null : results.Read(row, column, columns.Headings[column]);

    private double Number(Setting? cell) =>
        cell is null ? double.NaN : style.Read(cell).Value as double? ?? throw cell.MustBe("a plain number");

    private IEnumerable<Setting> NumericCells() =>
        from row in table.Rows
        where columns.Results.Any(column => NumberStyle.IsNumber(row.Cells.ElementAtOrDefault(column)))
        from column in numbers.Concat(columns.Results).Concat(columns.Outputs)
        let cell = row.Cells.ElementAtOrDefault(column) ?? ""
        select new Setting(table.Path, row.Line, Key: "", (cell as StaleCell)?.Value ?? cell);
}
