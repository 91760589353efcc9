namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads the cells that name an option of a choice, as a spreadsheet may have left them.</summary>
internal sealed class OptionCells(string path, List<string> warnings)
{
    private readonly Mentions unknown = new();

    /// <summary>The place of the option, or −1, which is outside the set, for one that the choice lacks.</summary>
    public int Read(Setting cell, NamedChoice choice)
    {
        var text = Row.Label(cell.Value) is bool truth ? $"{truth}" : $"{Row.Label(cell.Value)}";
        Func<string, bool>[] likenesses =
        [
            label => label == text,
            label => Spellings(label).Contains(text),
            label => Spellings(label).Contains(text, StringComparer.OrdinalIgnoreCase),
            label => NumberText.Read(label) is { } number && number == NumberText.Read(text.Replace(',', '.')),
        ];
        var alike = likenesses.Select(isLike => choice.Labels.Where(isLike).ToArray());
        switch (alike.FirstOrDefault(labels => labels.Length > 0))
        {
            case [var only]:
                return Array.IndexOf(choice.Labels, only);
            case [var one, var other, ..]:
                throw cell.Error($"{cell.Key} is {cell}, which could mean \"{one}\" or \"{other}\".");
            case null when cell.IsBlank:
                throw cell.Error($"{cell.Key} is empty, but the row has a value.");
            default:
                unknown.Add($"{choice.Name} = {text}", cell.Line);
                return -1;
        }
    }

    public void Warn()
    {
        if (unknown.Count > 0)
            warnings.Add($"{path}: the problem has no such options, so these rows are skipped: {unknown}");
    }

    /// <summary>A table drops the spaces around a cell, and the tool's own mark what looks like a formula.</summary>
    private static IEnumerable<string> Spellings(string label) =>
        new[] { label, SpreadsheetText.Escape(label) }.Select(each => Row.Trim((string)Row.Label(each)));
}
