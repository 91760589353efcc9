namespace Glissade.Cli.Problems;

/// <summary>
/// Reads which variables are whole or logarithmic: all, those of a list, or those that a column marks. Steps and listed
/// values go by name, or hold for all.
/// </summary>
internal static class VariableKinds
{
    // As spreadsheets write them in a few languages.
    private static readonly string[] Yes = ["yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai"];
    private static readonly string[] No = ["", "no", "n", "false", "0", "-", "nein", "falsch", "non", "faux"];

    public static IReadOnlyList<string> Keys { get; } = ["integer", "log"];

    /// <summary>The column of the variables table that a key names, if it names one.</summary>
    public static Setting? Column(Setting? key) => (key?.Value as Section)?.Allow("column").Required("column");

    /// <param name="key">What the problem file says.</param>
    /// <param name="names">The variables.</param>
    /// <param name="cells">The cells of its <see cref="Column"/>, if there is a table.</param>
    public static int[] Read(Setting? key, string[] names, Setting[]? cells) => key?.Value switch
    {
        null or false => [],
        true => [.. Enumerable.Range(0, names.Length)],
        List<Setting> listed => Listed(listed, names),
        Section when cells is not null => [.. Enumerable.Range(0, names.Length).Where(i => IsMarked(cells[i]))],
        Section => throw key.Error($"{key.Key} names a column, but [variables] has no 'table'."),
        _ => throw key.MustBe("true, a list of names, or a table's column, as in { column = \"whole\" }"),
    };

    public static Dictionary<int, T> ByName<T>(Setting? key, string[] names, Func<Setting, T> read)
    {
        if (key?.Value is not Section named)
            return key is not null && read(key) is var all
                ? names.Index().ToDictionary(each => each.Index, _ => all) : [];
        var places = Listed([.. named.Settings.Select(pair => pair.Value with { Value = pair.Key })], names);
        return places.Zip(named.Settings).ToDictionary(each => each.First, each => read(each.Second.Value));
    }

    private static int[] Listed(List<Setting> listed, string[] names)
    {
        var places = names.Index().ToDictionary(each => each.Item, each => each.Index);
        return
        [
            .. listed.Select(name => places.TryGetValue(name.Text(), out var place) ? place : throw name.Error(
                $"there is no variable {name}; the nearest is \"{Wording.Nearest(name.Text(), names)}\".")).Distinct(),
        ];
    }

    private static bool IsMarked(Setting cell) => cell.Value switch
    {
        true or 1.0 => true,
        false or 0.0 => false,
        string text when Yes.Contains(text, StringComparer.OrdinalIgnoreCase) => true,
        string text when No.Contains(text, StringComparer.OrdinalIgnoreCase) => false,
        _ => throw cell.MustBe("yes, no or blank"),
    };
}
