using System.Text;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Programs;

/// <summary>Finds the value in what a command prints, in bounded memory.</summary>
internal sealed partial class OutputParser(Regex? pattern)
{
    private const int Window = 1 << 20;
    private const int Overlap = 1 << 16;

    private readonly StringBuilder recent = new();
    private Outcome outcome = Outcome.Failed(pattern is null
        ? "printed no value on its standard output"
        : $"printed nothing that matches '{pattern}' on its standard output");

    public void Add(ReadOnlySpan<byte> bytes)
    {
        var line = Colour().Replace(Encoding.UTF8.GetString(bytes), "").TrimStart('\uFEFF');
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

    /// <summary>The value, or a failure that completes "the command ...".</summary>
    public Outcome Finish()
    {
        if (pattern is not null)
            Search(pattern, recent.ToString());
        return outcome;
    }

    private Outcome Read(string text) => NumberText.Read(text) is { } value ? new(value) : Outcome.Failed(
        $"printed \"{Wording.Excerpt(text.Trim())}\", which " + (
            WithComma().IsMatch(text) ? "has a comma: the value needs a decimal point and no grouping (try LC_ALL=C)"
            : pattern is null ? "is not a finite number (a 'pattern' can pick the value out of other text)"
            : "is not a finite number"));

    private void Search(Regex regex, string text)
    {
        try
        {
            if (regex.Matches(text) is not [.., var match])
                return;
            var (group, end) = (match.Groups[1], match.Index + match.Length);
            // A pattern such as ([0-9.]+) would read 1.5e-3 as 1.5, and 1,5 as 1.
            var rest = group.Index + group.Length == end ? Continuation().Match(text, end).Value : "";
            outcome = Read(group.Value + rest);
        }
        catch (RegexMatchTimeoutException)
        {
            outcome = Outcome.Failed($"printed something that takes '{regex}' too long to search");
        }
    }

    [GeneratedRegex(@"\G((?<=[0-9])(?<!\.[0-9]+)[.,][0-9]+)?((?<=[0-9.])[eEdD][-+]?[0-9]+)?")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"^\s*[-+]?[0-9.]*,[0-9][-+0-9.,eE]*\s*$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"\e\[[0-9;]*[mK]")]
    private static partial Regex Colour();
}
