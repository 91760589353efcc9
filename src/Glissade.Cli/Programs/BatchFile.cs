using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Programs;

/// <summary>
/// Starts a .cmd or .bat file so that its arguments stay text. Only cmd.exe can run one, and outside quotes it acts on
/// characters such as &amp; and |.
/// </summary>
internal static partial class BatchFile
{
    public static bool Is(string path) => Path.GetExtension(path).ToLowerInvariant() is ".cmd" or ".bat";

    /// <exception cref="ObjectiveException">An argument cannot be passed unchanged.</exception>
    public static ProcessStartInfo StartInfo(string path, IEnumerable<string> arguments)
    {
        string[] words = [path, .. arguments];
        // Quotes protect neither of these, and no escape of % survives a script's own "call".
        if (Array.Find(words, word => word.AsSpan().ContainsAny('%', '\r', '\n')) is { } unsafeWord)
        {
            throw new ObjectiveException(
                $"Cannot start '{path}': cmd.exe would change \"{Wording.Excerpt(unsafeWord)}\", since it has a % or a "
                + "line break. Put that text in the batch file, or name the program that the batch file runs.");
        }
        // No start-up commands, no expansion of !NAME!, and only the outer quotes are removed.
        var line = $"/d /v:off /s /c \"{string.Join(' ', words.Select(Quote))}\"";
        return new(Path.Combine(Environment.SystemDirectory, "cmd.exe"), line);
    }

    /// <summary>
    /// Numbers and plain words get no quotes, which a script would have to strip. A doubled quote keeps cmd.exe within
    /// the quotes. A program that the script starts reads it as one, and halves the backslashes before any quote.
    /// </summary>
    private static string Quote(string word) =>
        Plain().IsMatch(word) ? word : $"\"{BackslashesBeforeQuote().Replace(word, "$0$0").Replace("\"", "\"\"")}\"";

    [GeneratedRegex(@"^[-+.:/\\A-Za-z0-9_]+\z")]
    private static partial Regex Plain();

    [GeneratedRegex("""\\+(?="|\z)""")]
    private static partial Regex BackslashesBeforeQuote();
}
