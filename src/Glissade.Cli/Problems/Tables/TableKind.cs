namespace Glissade.Cli.Problems.Tables;

/// <summary>What a table is to hold: how to find its header, and how messages speak of it.</summary>
/// <param name="Rows">What its rows are, such as "variables".</param>
/// <param name="Key">The heading that it must have.</param>
/// <param name="Others">Headings of which a true header has at least one beside the key.</param>
/// <param name="Place">Where the problem file says how to read it. Null if flags say that.</param>
internal sealed record TableKind(string Rows, string Key, IEnumerable<string> Others, string? Place)
{
    private readonly HashSet<string> known = new(Others.Append(Key), StringComparer.OrdinalIgnoreCase);

    public static TableKind Variables { get; } = new("variables", "name", VariablesTable.NumericColumns, "[variables]");

    /// <summary>Whether the key is the only heading that is known, so that nothing else marks a true header.</summary>
    public bool HasOnlyKey => known.Count == 1;

    public string EncodingRemedy => Place is null
        ? "Save it as UTF-8, or give its code page with --encoding."
        : $"Save it as UTF-8, or add its code page to {Place}, as 'encoding'.";

    /// <summary>How to give a setting, up to its value.</summary>
    public string Adding(string key) => Place is null ? $"Add --{key} " : $"In {Place}, add {key} = ";

    public bool IsHeading(object cell) => Row.Label(cell) is string text && known.Contains(text);
}
