using System.Text.RegularExpressions;

namespace Glissade.Reporting;

/// <summary>Pieces of messages.</summary>
internal static partial class Wording
{
    /// <summary>"a, b or c".</summary>
    public static string OneOf(IEnumerable<string> choices) => choices.ToArray() switch
    {
        [.. { Length: > 0 } most, var last] => $"{string.Join(", ", most)} or {last}",
        var few => string.Concat(few),
    };

    /// <summary>A choice as files and JSON spell it.</summary>
    public static string Word(Enum choice) => choice.ToString().ToLowerInvariant();

    /// <summary>A user's text, short enough for a message and without control characters.</summary>
    public static string Excerpt(string text, int length = 60)
    {
        var kept = text.Take(length).Select(c => char.IsControl(c) ? ' ' : c);
        return string.Concat(kept) + (text.Length > length ? "..." : "");
    }

    /// <summary>The known word that takes the fewest edits to reach from a mistyped one.</summary>
    public static string Nearest(string word, IEnumerable<string> known) =>
        known.MinBy(candidate => Edits(word, candidate)) ?? "";

    /// <summary>The message of a library's refusal, without the suffix that only a programmer needs.</summary>
    public static string Reason(ArgumentException error) =>
        error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);

    /// <summary>A message of the library, with names where it has only numbers for the variables.</summary>
    public static string Named(string message, IReadOnlyList<string> names) => Numbered().Replace(message, match =>
        names.ElementAtOrDefault(int.Parse(match.Groups[1].ValueSpan, provider: null) - 1) is { } name
            ? $"{match.Value[0]}ariable \"{name}\""
            : match.Value);

    /// <summary>The same with the names alone, for a message that lists many.</summary>
    public static string BareNamed(string message, IReadOnlyList<string> names) => Numbered().Replace(message, match =>
        names.ElementAtOrDefault(int.Parse(match.Groups[1].ValueSpan, provider: null) - 1) ?? match.Value);

    /// <summary>Levenshtein's distance, whatever the letters' case.</summary>
    public static int Edits(string from, string to)
    {
        (from, to) = (Excerpt(from).ToUpperInvariant(), Excerpt(to).ToUpperInvariant());
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                var replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1));
            }
        }
        return row[^1];
    }

    [GeneratedRegex(@"\b[Vv]ariable ([0-9]{1,9})\b")]
    private static partial Regex Numbered();
}
