namespace Glissade.Cli.Problems.Tables;

/// <summary>What a table is to hold: how to find its header, and how messages speak of it.</summary>
/// <param name="Rows">What its rows are, such as "variables".</param>
/// <param name="Key">The heading that it must have.</param>
/// <param name="Others">Headings of which a true header has at least one beside the key.</param>
/// <param name="Place">Where the problem file says how to read it.</param>
internal sealed record TableKind(string Rows, string Key, IEnumerable<string> Others, string Place)
{
    private readonly HashSet<string> known = new(Others.Append(Key), StringComparer.OrdinalIgnoreCase);

    public static TableKind Variables { get; } = new("variables", "name", VariablesTable.NumericColumns, "[variables]");

    /// <summary>Whether the key is the only heading that is known, so that nothing else marks a true header.</summary>
    public bool HasOnlyKey => known.Count == 1;

    public string EncodingRemedy => $"Save it as UTF-8, or add its code page to {Place}, as 'encoding'.";

    public bool IsHeading(object cell) => Row.Label(cell) is string text && known.Contains(text);
}
