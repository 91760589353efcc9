namespace Glissade.Cli.Problems.Tables;

/// <summary>Texts of a table for one warning, however many there are: the first few that differ, by line.</summary>
internal sealed class Mentions
{
    private const int MostListed = 5;

    private readonly OrderedDictionary<string, int> firstLines = [];

    public int Count { get; private set; }

    public void Add(string text, int line)
    {
        Count++;
        if (firstLines.Count < MostListed)
            firstLines.TryAdd(Wording.Excerpt(text), line);
    }

    public override string ToString() =>
        string.Join(", ", firstLines.Select(each => $"\"{each.Key}\" on line {each.Value}"))
        + (Count > firstLines.Count ? $", and {Count - firstLines.Count:N0} more" : "");
}
