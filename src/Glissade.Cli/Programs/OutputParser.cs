using System.Text;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Programs;

/// <summary>Finds the value in what a command prints, in bounded memory.</summary>
internal sealed partial class OutputParser(Regex? pattern, string place = "on its standard output") : IResultParser
{
    private const int Window = 1 << 20;
    private const int Overlap = 1 << 16;

    private readonly StringBuilder recent = new();
    private Outcome outcome = Outcome.Failed(pattern is null
        ? $"printed no value {place}"
        : $"printed nothing that matches '{pattern}' {place}");

    public static string Text(ReadOnlySpan<byte> line) =>
        Colour().Replace(Encoding.UTF8.GetString(line), "").TrimStart('\uFEFF');

    /// <summary>The first group. A pattern such as ([0-9.]+) would read 1.5e-3 as 1.5, and 1,5 as 1.</summary>
    public static string NumberIn(Match match, string text)
    {
        var (group, end) = (match.Groups[1], match.Index + match.Length);
        return group.Value + (group.Index + group.Length == end ? Continuation().Match(text, end).Value : "");
    }

    public static string Flaw(string number) => WithComma().IsMatch(number)
        ? "has a comma: the value needs a decimal point and no grouping (try LC_ALL=C)"
        : "is not a finite number";

    public static string TooSlow(Regex regex) => $"printed something that takes '{regex}' too long to search";

    public void Add(ReadOnlySpan<byte> bytes)
    {
        var line = Text(bytes);
        if (pattern is null)
        {
            // A progress bar overwrites its line.
            if (!string.IsNullOrWhiteSpace(line))
                outcome = Read(line.Trim().Split('\r')[^1]);
        }
        else if (recent.Append(line).Append('\n').Length > Window)
        {
            var text = recent.ToString();
            Search(pattern, text);
            recent.Remove(0, text.IndexOf('\n', text.Length - Overlap) + 1);
        }
    }

    public Outcome Finish()
    {
        if (pattern is not null)
            Search(pattern, recent.ToString());
        return outcome;
    }

    private Outcome Read(string text) => NumberText.Read(text) is { } value ? new(value) : Outcome.Failed(
        $"printed \"{Wording.Excerpt(text.Trim())}\", which {Flaw(text)}"
        + (pattern is null && !WithComma().IsMatch(text) ? " (a 'pattern' can pick the value out of other text)" : ""));

    private void Search(Regex regex, string text)
    {
        try
        {
            if (regex.Matches(text) is [.., var match])
                outcome = Read(NumberIn(match, text));
        }
        catch (RegexMatchTimeoutException)
        {
            outcome = Outcome.Failed(TooSlow(regex));
        }
    }

    [GeneratedRegex(@"\G((?<=[0-9])(?<!\.[0-9]+)[.,][0-9]+)?((?<=[0-9.])[eEdD][-+]?[0-9]+)?")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"^\s*[-+]?[0-9.]*,[0-9][-+0-9.,eE]*\s*$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"\e\[[0-9;]*[mK]")]
    private static partial Regex Colour();
}
