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

    public bool IsHeading(object cell) => Row.Label(cell) is string text && known.Contains(text);
}
