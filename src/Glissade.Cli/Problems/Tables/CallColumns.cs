namespace Glissade.Cli.Problems.Tables;

/// <summary>Finds the columns of the value, the variables and the outputs in the header of a table of calls.</summary>
internal sealed class CallColumns
{
    private readonly TableFile table;
    private readonly ILookup<string, int> places;
    private readonly HashSet<int> taken = [];

    // The columns at the start of a run's history, or none in any other table.
    private readonly int counters;

    public CallColumns(
        TableFile table, IReadOnlyList<string> names, IReadOnlyList<Output> outputs, CallHeadings wanted,
        List<string> warnings, string? stem = null, bool hasIds = false)
    {
        this.table = table;
        Headings = Array.ConvertAll(table.Header.Cells, cell => Row.Label(cell) as string ?? "");
        var own = CallHeadings.OfHistory;
        counters = Headings.Take(own.Count).SequenceEqual(own) ? own.Count : 0;
        places = Enumerable.Range(0, Headings.Length).Where(i => i >= counters || Headings[i] == CallHeadings.Value)
            .ToLookup(i => Capitals(Headings[i]));

        var clash = wanted.Variables.Concat(wanted.Outputs).FirstOrDefault(
            heading => heading is $"{CallHeadings.Value} (variable)" or $"{CallHeadings.Value} (output)");
        Results = stem is null ? [Take(CallHeadings.Value, CallHeadings.Value, "the value", rival: clash)] : Take(stem);
        Id = hasIds ? Take(CallHeadings.Id, CallHeadings.Id, neededFor: null) : -1;

        // Ids alone will do, but a table that has some of the variables must have all.
        bool IsThere(string name) => Find([.. CallHeadings.Spellings(name)]).Except([Id, .. Results]).Any();
        var hasSettings = Id < 0 || names.Concat(wanted.Variables).Any(IsThere);
        Variables = [.. names.Select((name, i) =>
            hasSettings ? Take(name, wanted.Variables[i], $"the variable \"{name}\"") : -1)];
        Outputs = [.. outputs.Select((output, i) =>
            Take(output.Name, wanted.Outputs[i], output.IsRequired ? $"the output \"{output.Name}\"" : null))];
        StandardError = stem is null && Find([CallHeadings.StandardError]) is [var only] && taken.Add(only) ? only : -1;
        if (stem is not null)
            taken.UnionWith(places[Capitals(CallHeadings.Value)]);
        CheckOthers(names, warnings);
    }

    public string[] Headings { get; }

    public bool IsHistory => counters > 0;

    /// <summary>That of a study's ids, or else −1.</summary>
    public int Id { get; }

    /// <summary>That of the value, or else those of a fit's numbers.</summary>
    public int[] Results { get; }

    public int[] Variables { get; }

    /// <summary>−1 for one that has neither a limit nor a column.</summary>
    public int[] Outputs { get; }

    /// <summary>That of the value, or else −1.</summary>
    public int StandardError { get; }

    private static string Capitals(string heading) => heading.ToUpperInvariant().Replace("ß", "SS");

    private static string? Stem(string name) => char.IsAsciiDigit(name[^1]) ? name.TrimEnd([.. "0123456789"]) : null;

    private static string List(IEnumerable<string> headings) => Wording.Excerpt(string.Join(", ", headings), 200);

    /// <summary>The columns with a word and a number for their heading, which must count up from 1.</summary>
    private int[] Take(string stem)
    {
        var count = Headings.Count(each => each != "" && stem.Equals(Stem(each), StringComparison.OrdinalIgnoreCase));
        return [.. Enumerable.Range(1, count).Select(n => Take($"{stem}{n}", $"{stem}{n}", $"{stem} {n}"))];
    }

    private int Take(string name, string heading, string? neededFor, string? rival = null)
    {
        // The mark of a header that was a comment stays with its first column, if a spreadsheet moves that.
        var found = Find([.. CallHeadings.Spellings(heading), .. CallHeadings.Spellings(name), $"# {name}"]);
        var free = Array.FindAll(found, column => !taken.Contains(column));

        // Histories used to repeat a heading, and have their columns in the order in which they are taken here.
        if (free is [var first, ..] && (found.Length == 1 || counters > 0) && taken.Add(first))
            return first;
        var remedy = heading == name ? "" : $" Give {neededFor} the heading '{heading}'.";
        if (found.Length > 1)
        {
            var choice = rival is null && heading == name ? "keep one" : $"call one of them '{rival ?? heading}'";
            throw Error($"there are two columns '{name}'; {choice}.");
        }
        if (neededFor is null)
            return -1;
        throw Error(found is [var shared]
            ? $"the column '{Headings[shared]}' stands for something else, so there is none for {neededFor}.{remedy}"
            : $"there is no column for {neededFor}. The columns are {List(Headings)}.{Doubt()}");
    }

    /// <summary>Letter case matters only between headings that differ in nothing else.</summary>
    private int[] Find(string[] spellings)
    {
        var exact = spellings.Select(spelling => places[Capitals(spelling)].Where(i => Headings[i] == spelling));
        var alike = spellings.Select(spelling => places[Capitals(spelling)]);
        return exact.Concat(alike).Select(columns => columns.ToArray()).FirstOrDefault(each => each is [_, ..], []);
    }

    /// <summary>Why a heading may be there, and yet not be found.</summary>
    private string Doubt() =>
        table.Header.Cells.OfType<UnreadableCell>().FirstOrDefault(cell => !cell.LooksBlank) is { } unknown
            ? $" The heading in cell {unknown.Address} {unknown.Problem}"
            : table.IsGuess ? $" The file is not UTF-8. {table.EncodingRemedy}" : "";

    /// <summary>Other columns are ignored, unless they show that the calls belong to another problem.</summary>
    private void CheckOthers(IReadOnlyList<string> names, List<string> warnings)
    {
        string[] others = [.. Headings.Where((_, i) => i >= counters && !taken.Contains(i)).Except([""])];
        var stems = names.Select(Stem).OfType<string>().ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(others, other => Stem(other) is { } stem && stems.Contains(stem)) is { } extra)
            throw Error(
                $"the column '{Wording.Excerpt(extra)}' looks like a variable that this problem does not have.");
        if (others.Length > 0)
            warnings.Add($"{table.Path}: these columns are ignored: {List(others)}");
    }

    private InputException Error(string message) => new(table.Path, table.Header.Line, message);
}
