namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads a variables table as people save it. What could be read in two ways is refused.</summary>
internal static class VariablesTable
{
    public static IReadOnlyList<string> NumericColumns { get; } = ["lower", "upper", "start"];

    /// <summary>
    /// The cells of <c>name</c>, of each numeric column that is not empty, and of the columns that the section names
    /// for kinds of variable, by the keys that name them.
    /// </summary>
    public static Dictionary<string, Setting[]> Read(string path, Section section, List<string> warnings)
    {
        var table = TableFile.Read(path, section, TableKind.Variables)
            ?? throw new InputException($"{path}: there is no header row with a 'name' column, as in name,lower,upper");
        var (header, rows) = (table.Header, table.Rows.ToList());
        var kinds = KindPlaces(header, section, path);
        var places = Places(header, [.. kinds.Values], path, warnings);
        int[] numeric = [.. places.Values.Except([places["name"]])];
        rows.ForEach(row => table.RefuseQuotedRows(row, numeric));
        rows.ForEach(row => table.CheckLength(row, places.Values.Concat(kinds.Values).Max()));

        var names = rows.Select(row => row.Read(places["name"], "the name", path, warnings))
            .Select(name => name with { Value = Row.Label(name.Value) }).ToArray();
        if (Array.Find(names, name => name.IsBlank) is { } unnamed)
            throw unnamed.Error("the row has no name. Give it one, or delete it if it is not a variable.");
        foreach (var name in table.IsGuess ? names : [])
            TextFile.ConfirmGuess(name, table.EncodingRemedy, warnings);
        var columns = NumericColumns.Where(places.ContainsKey).ToDictionary(key => key, key => rows
            .Select((row, i) => row.Read(places[key], $"{key} of {names[i]}", path, warnings)).ToArray());
        var style = table.StyleOf([.. columns.Values.SelectMany(cells => cells)]);
        foreach (var (key, cells) in columns.ToArray())
        {
            columns[key] = [.. cells.Select(style.Read)];
            if (cells.Length > 0 && cells.All(cell => cell.IsBlank) && columns.Remove(key))
                warnings.Add($"{path}: the column '{key}' is empty.");
        }
        RefuseTotal(names, columns.Values);
        columns["name"] = names;
        foreach (var (key, place) in kinds)
            columns[key] = [.. rows.Select((row, i) => row.Read(place, $"{key} of {names[i]}", path, warnings))];
        return columns;
    }

    private static Dictionary<string, int> KindPlaces(Row header, Section section, string path) => (
        from key in VariableKinds.Keys
        let column = VariableKinds.Column(section[key])
        where column is not null
        select (key, header.Columns(column.Text()).ToArray() is [var only]
            ? only
            : throw column.MustBe($"the heading of just one column of {path}"))).ToDictionary();

    /// <summary>Where each known column is. Another is ignored, unless it seems meant as one that is missing.</summary>
    private static Dictionary<string, int> Places(Row header, int[] named, string path, List<string> warnings)
    {
        var places = NumericColumns.Prepend("name").Where(header.Has).ToDictionary(key => key, key =>
            header.Columns(key).ToArray() is [var only]
                ? only
                : throw new InputException(path, header.Line, $"there are two columns '{key}'; keep one."));
        int[] read = [.. places.Values, .. named];
        string[] others = [.. header.Cells.Where((cell, i) => cell is not "" && !read.Contains(i))
            .Select(Row.Label).OfType<string>()];
        foreach (var other in others)
        {
            if (NumericColumns.FirstOrDefault(key => !places.ContainsKey(key) && Resembles(other, key)) is { } meant)
            {
                throw new InputException(
                    path, header.Line,
                    $"the column '{Wording.Excerpt(other)}' would be ignored. Call it '{meant}' if that is what it "
                    + "holds, and otherwise something less alike.");
            }
        }
        if (places.Count <= NumericColumns.Count
            && header.Cells.OfType<UnreadableCell>().FirstOrDefault(cell => !cell.LooksBlank) is { } unknown)
        {
            throw new InputException(path, header.Line, $"the heading in cell {unknown.Address} {unknown.Problem}");
        }
        if (others.Length > 0 && places.Count <= NumericColumns.Count)
            warnings.Add($"{path}: these columns are ignored: {Wording.Excerpt(string.Join(", ", others))}");
        return places;
    }

    private static bool Resembles(string heading, string key)
    {
        string[] synonyms = key switch
        {
            "lower" => ["min", "minimum", "lb", "low", "floor"],
            "upper" => ["max", "maximum", "ub", "high", "cap"],
            _ => ["initial", "init", "x0", "guess"],
        };
        return heading.Contains(key, StringComparison.OrdinalIgnoreCase) || Wording.Edits(heading, key) <= 1
            || synonyms.Contains(heading, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>A last row of sums would become one more variable.</summary>
    private static void RefuseTotal(Setting[] names, IReadOnlyCollection<Setting[]> columns)
    {
        if (names is [_, _, .., { Value: string label } last] && SummaryRows.IsTotal(label) && columns.Any(IsSummed))
            throw last.Error($"the row {last} looks like a total, not a variable. Delete it, or give it another name.");

        static bool IsSummed(Setting[] cells) => cells[^1].Value is not double total
            || Math.Abs(cells[..^1].Sum(cell => cell.Value as double? ?? 0) - total) <= 0.01 * Math.Abs(total);
    }
}
