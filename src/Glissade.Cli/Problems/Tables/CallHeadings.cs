namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// The headings of the variables and the outputs in a table of calls, both as a run writes them and as they are looked
/// for. Each is its name, with "(variable)" or "(output)" added where two columns would otherwise read alike.
/// </summary>
internal sealed class CallHeadings
{
    public const string Id = TrialCells.Id, Value = TrialCells.Value, StandardError = TrialCells.StandardError;

    public CallHeadings(IReadOnlyList<string> variables, IReadOnlyList<string> outputs, string[]? reserved = null)
    {
        HashSet<string> taken = [.. reserved ?? OfHistory];
        Variables = Distinguish(variables, "variable", taken);
        Outputs = Distinguish(outputs, "output", taken);
    }

    /// <summary>The columns with which a run's history begins.</summary>
    public static IReadOnlyList<string> OfHistory { get; } =
        ["evaluations", "seconds", "iterations", "failures", Value, StandardError, "estimate", "gap"];

    public string[] Variables { get; }

    public string[] Outputs { get; }

    /// <summary>How a text may come back from a table: a spreadsheet may keep its apostrophe, or drop it.</summary>
    public static IEnumerable<string> Spellings(string text) => [AsRead(text), AsRead(SpreadsheetText.Escape(text))];

    private static string AsRead(string text) => (string)Row.Label(Row.Trim(text));

    /// <summary>The names' order plays no part, since the problem that reads the table may have another.</summary>
    private static string[] Distinguish(IReadOnlyList<string> names, string role, HashSet<string> taken)
    {
        bool TryTake(string heading)
        {
            var isFree = AsRead(heading) != "" && !taken.Overlaps(Spellings(heading));
            taken.UnionWith(isFree ? Spellings(heading) : []);
            return isFree;
        }

        var inOrder = names.Order(StringComparer.Ordinal).OrderBy(name => Spellings(name).Any(each => each != name));
        var changed = inOrder.Where(name => !TryTake(name)).ToList().ToDictionary(name => name, name => Enumerable
            .InfiniteSequence(1, 1).Select(n => n == 1 ? $"{name} ({role})" : $"{name} ({role} {n})").First(TryTake));
        return [.. names.Select(name => changed.GetValueOrDefault(name, name))];
    }
}
