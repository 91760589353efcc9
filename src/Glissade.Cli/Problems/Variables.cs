using Glissade.Cli.Problems.Tables;

namespace Glissade.Cli.Problems;

/// <summary>What <c>[variables]</c> says, itself or through its table.</summary>
internal sealed record Variables(string[] Names)
{
    public static IReadOnlyList<string> Keys { get; } =
        ["names", "count", "table", "start", "sheet", "encoding", "decimal", .. VariableKinds.Keys, "step", "values"];

    public double[]? Start { get; init; }

    /// <summary>Where the start was given.</summary>
    public Setting? StartSource { get; init; }

    /// <summary>The table's cells for <c>lower</c> and <c>upper</c>, by the column's name.</summary>
    public IReadOnlyDictionary<string, Setting[]> Bounds { get; init; } = new Dictionary<string, Setting[]>();

    /// <summary>The indices of the whole variables.</summary>
    public int[] Integer { get; init; } = [];

    /// <summary>The indices of the logarithmic variables.</summary>
    public int[] Log { get; init; } = [];

    /// <summary>By the index of each variable that has one.</summary>
    public Dictionary<int, double> Steps { get; init; } = [];

    /// <summary>By the index of each variable that has some.</summary>
    public Dictionary<int, IReadOnlyList<double>> Values { get; init; } = [];

    public string? TablePath { get; init; }

    public int Count => Names.Length;

    public static Variables Read(Section section, ReadContext context)
    {
        var source = section.Allow(Keys).OneOf("names", "count", "table");
        var variables = source switch
        {
            "names" => new(Distinct(section.Required("names"), section.Required("names").List("names"))),
            "count" => new([.. Enumerable.Range(1, section.Required("count").Count()).Select(i => $"x{i}")]),
            _ => FromTable(section, context),
        };
        if (source != "table" && section.Any("sheet", "encoding", "decimal") is { } unused)
            throw unused.Error($"{unused.Key} describes a table, but [variables] has no 'table'.");
        if (source != "table")
            variables = variables.WithKinds(section, columns: []);
        variables = variables with
        {
            Steps = VariableKinds.ByName(section["step"], variables.Names, step => step.Number()),
            Values = VariableKinds.ByName(section["values"], variables.Names, IReadOnlyList<double> (values) =>
                [.. values.List("numbers, as in [15, 22, 28]").Select(value => value.Number())]),
        };
        if (section["start"] is not { } start)
            return variables;
        if (variables.Start is not null)
            throw start.Error("the start is given both here and in the table; keep one.");
        return variables with { Start = start.Broadcast(variables.Count), StartSource = start };
    }

    /// <summary>Some consecutive variables, for a part of a product.</summary>
    public Variables Slice(Range range) => new(Names[range])
    {
        Bounds = Bounds.ToDictionary(column => column.Key, column => column.Value[range]),
    };

    /// <inheritdoc cref="Wording.Named"/>
    public string Named(string message) => Wording.Named(message, Names);

    private static Variables FromTable(Section section, ReadContext context)
    {
        var table = section.Required("table");
        var path = context.Locate(table);
        var columns = VariablesTable.Read(path, section, context.Warnings);
        columns.Remove("name", out var names);
        columns.Remove("start", out var start);
        if (start?.FirstOrDefault(cell => cell.IsBlank) is { } blank)
            throw blank.Error($"{blank.Key} is empty. Give a start for every variable, or for none.");
        var variables = new Variables(Distinct(table, names!)).WithKinds(section, columns);
        return variables with
        {
            Start = start?.Select(cell => cell.Number()).ToArray(),
            StartSource = start is null ? null : table,
            Bounds = columns,
            TablePath = Path.GetFullPath(path),
        };
    }

    /// <summary>Checks the names of variables or of outputs.</summary>
    public static string[] Distinct(Setting source, IReadOnlyList<Setting> names)
    {
        if (names.Count is 0 or > Limits.Variables)
            throw source.Error($"{source.Key} gives {names.Count} variables, but must give 1 to {Limits.Variables}.");
        var seen = new OrderedDictionary<string, Setting>(names.Count);
        foreach (var name in names)
        {
            var text = name.Text();
            if (string.IsNullOrWhiteSpace(text) || text.Length > Limits.NameLength || text.Any(char.IsControl))
                throw name.MustBe($"1 to {Limits.NameLength} characters, none a tab, line break or control code");
            if (!seen.TryAdd(text, name))
                throw name.Error($"the name {name} is used twice; the first is on line {seen[text].Line}.");
        }
        return [.. seen.Keys];
    }

    /// <summary>Takes the columns that it reads out of the table's.</summary>
    private Variables WithKinds(Section section, Dictionary<string, Setting[]> columns)
    {
        return this with { Integer = Kind("integer"), Log = Kind("log") };

        int[] Kind(string key) =>
            VariableKinds.Read(section[key], Names, columns.Remove(key, out var cells) ? cells : null);
    }
}
