namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// Reads the observations of a fit, and their errors. Predictions are matched to them by their order alone, so one that
/// is missing keeps its place, as NaN.
/// </summary>
internal sealed class ObservationsTable
{
    private readonly TableFile table;
    private readonly List<string> warnings;
    private readonly Column observed;
    private readonly Column? error;
    private readonly NumberStyle style;
    private readonly Mentions remarks = new(), labels = new();

    // The columns that have a number beside the first observation, such as its time.
    private readonly int[] numeric;

    private ObservationsTable(TableFile table, string observed, string? error, List<string> warnings)
    {
        (this.table, this.warnings) = (table, warnings);
        (this.observed, this.error) = (Find(observed), error is null ? null : Find(error));
        var measured = table.Rows.Where(row => NumberStyle.IsNumber(this.observed.In(row)));
        var first = measured.FirstOrDefault(row => row.Comment is null)?.Cells ?? [];
        numeric = [.. Enumerable.Range(0, first.Length).Where(i => NumberStyle.IsNumber(first[i]))];
        style = table.StyleOf(
            from row in measured
            from column in new[] { this.observed.Index, this.error?.Index }.OfType<int>().Union(numeric)
            let cell = row.Cells.ElementAtOrDefault(column) ?? ""
            select new Setting(table.Path, row.Line, Key: "", (cell as StaleCell)?.Value ?? cell));
    }

    /// <summary>Whether some other column, such as one of times or names, shows which rows are there.</summary>
    private bool HasOtherColumns => table.Header.Width > (error is null ? 1 : 2);

    public static (double[] Values, double[]? Errors) Read(string path, Section settings, List<string> warnings)
    {
        var (column, error) = (Heading(settings.Required("column")), settings["error"]);
        var errorColumn = error?.Value is string ? Heading(error) : null;
        if (errorColumn == column)
            throw error!.MustBe("the heading of another column than that of the observations");
        double? common = error is null || errorColumn is not null ? null
            : error.Value is long or double && IsSound(error.Number()) ? error.Number()
            : throw error.MustBe("the heading of a column, or one number above 0 for all");

        var kind = new TableKind("observations", column, errorColumn is null ? [] : [errorColumn], "fit.observed");
        var table = TableFile.Read(path, settings, kind) ?? throw new InputException(
            $"{path}: there is no header row with the column '{Wording.Excerpt(column)}', which fit.observed names. "
            + "Is it spelt in the same way there?"
            + (System.Text.Ascii.IsValid(column) ? "" : $" If so, the file is misread. {kind.EncodingRemedy}"));
        var rows = new ObservationsTable(table, column, errorColumn, warnings).Observations().ToList();
        if (rows.TrueForAll(row => double.IsNaN(row.Value)))
            throw new InputException(path, table.Header.Line, $"the column '{Wording.Excerpt(column)}' has no number.");
        double[]? errors = error is null ? null : [.. rows.Select(row => common ?? row.Error)];
        return ([.. rows.Select(row => row.Value)], errors);
    }

    private static string Heading(Setting name) =>
        name.Value is string text && Row.Trim(text) is { Length: > 0 } heading
            ? (string)Row.Label(heading)
            : throw name.MustBe("the heading of a column, in quotes");

    private static bool IsSound(double error) => error > 0 && double.IsNormal(error);

    private IEnumerable<(double Value, double Error)> Observations()
    {
        var (summaries, blanks) = (new SummaryRows(table.Path), new List<int>());
        foreach (var row in HasOtherColumns ? table.Rows : table.RowsAndBlanks)
        {
            table.RefuseQuotedRows(row, [observed.Index]);
            if (IsRemark(row))
            {
                remarks.Add(string.Join(' ', row.Cells.OfType<string>()).Trim(), row.Line);
                continue;
            }
            if (row.Width == 0)
                blanks.Add(row.Line);
            // Where no column of numbers tells them apart, it may as well be a footnote.
            if (row is { Width: 1, HasNumber: false, Cells: [string label, ..] } && observed.Index > 0)
                labels.Add(label, row.Line);
            summaries.RefuseIncomplete(row, numeric);
            table.CheckLength(row, lastRead: -1);
            var value = Cell(row, observed) is { } cell ? Number(cell) : double.NaN;
            summaries.Observe(row, value);
            yield return (value, error is null || double.IsNaN(value) ? double.NaN : Error(row, error));
        }
        summaries.Conclude();
        if (remarks.Count > 0)
            warnings.Add($"{table.Path}: these rows hold no observation, and are ignored: {remarks}");
        if (labels.Count > 0)
            warnings.Add($"{table.Path}: these rows have only a label, and count as missing observations: {labels}");
        if (blanks is [var line, ..])
        {
            warnings.Add($"{table.Path}: a blank row counts as a missing observation. It has {blanks.Count:N0}, from "
                + $"line {line} on.");
        }
    }

    /// <summary>An observation that was commented out, the header again, or a row of units or a footnote.</summary>
    private bool IsRemark(Row row)
    {
        if (row.Comment is not null && numeric.Contains(0))
            return true;
        if (row.Width == 0 || row.HasNumber || table.IsUnsplit(row))
            return false;
        if (row.Has(observed.Heading))
            return row.Columns(observed.Heading).Contains(observed.Index) ? true : throw table.SecondHeader(row);
        return observed.In(row) is string and (['[', .., ']'] or ['(', not (>= '0' and <= '9'), .., ')'])
            || (numeric.Any(column => column != observed.Index && column != error?.Index)
                && !ResultCells.IsResult(observed.In(row)));
    }

    private double Error(Row row, Column column)
    {
        var cell = Cell(row, column) ?? throw new InputException(
            table.Path, row.Line, $"{column.Key(row)} is empty, but that row has an observation. Give its error.");
        return Number(cell) is var size && IsSound(size)
            ? size
            : throw cell.MustBe("above 0: a residual is divided by its error");
    }

    private double Number(Setting cell) =>
        style.Read(cell) is { Value: double } number ? number.Number() : throw cell.MustBe("a plain number");

    /// <summary>Null if it is blank, or says so as programs do.</summary>
    private Setting? Cell(Row row, Column column)
    {
        if (column.In(row) is null)
            return null;
        var cell = row.Read(column.Index, column.Heading, table.Path, warnings) with { Key = column.Key(row) };
        return cell.Value is string text && ResultCells.IsNothing(text) ? null : cell;
    }

    /// <summary>Letter case matters only between headings that differ in nothing else.</summary>
    private Column Find(string heading)
    {
        var (header, alike) = (table.Header, table.Header.Columns(heading).ToArray());
        var headings = Array.ConvertAll(header.Cells, cell => Row.Label(cell) as string);
        var found = alike.Length > 1 ? Array.FindAll(alike, i => headings[i] == heading) : alike;
        if (found is [var only])
            return new(heading, only);
        throw new InputException(table.Path, header.Line, alike.Length > 1
            ? $"there are two columns '{Wording.Excerpt(heading)}'; keep one."
            : $"there is no column '{Wording.Excerpt(heading)}', which fit.observed names. The columns are "
                + $"{Wording.Excerpt(string.Join(", ", headings), 200)}.");
    }

    private sealed record Column(string Heading, int Index)
    {
        public object? In(Row row) => row.Cells.ElementAtOrDefault(Index);

        public string Key(Row row) => $"{Wording.Excerpt(Heading)} (cell {new CellAddress(row.Line, Index + 1)})";
    }
}
