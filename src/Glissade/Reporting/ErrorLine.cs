using System.Text.RegularExpressions;

namespace Glissade.Reporting;

/// <summary>Finds the line that says why a program failed, which a stack trace or a farewell may follow.</summary>
internal static partial class ErrorLine
{
    /// <summary>
    /// Of the lines that most plainly tell of an error, the one that begins their last run: those after it tend to
    /// follow from it. Null if there is none.
    /// </summary>
    public static int? Find(IReadOnlyList<string> lines)
    {
        int[] weights = [.. lines.Select(Weight)];
        var most = weights.DefaultIfEmpty().Max();
        if (most == 0)
            return null;
        var index = Array.LastIndexOf(weights, most);
        while (index > 0 && weights[index - 1] == most)
            index--;
        return index;
    }

    /// <summary>How plainly it tells of an error; 0 if not at all.</summary>
    public static int Weight(string line) =>
        !Mention().IsMatch(line) || Harmless().IsMatch(line) ? 0
        : Leading().IsMatch(line) ? 3
        : Labelled().IsMatch(line) ? 2
        : 1;

    [GeneratedRegex(@"(error|exception)\b|\b(fatal|panic(ked)?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Mention();

    // A measured error, a count of none, a warning, or a frame of a stack trace.
    [GeneratedRegex(@"error *[:=] *[-+]?[0-9.]+(e[-+]?[0-9]+)?\s*$|\b(no|0) errors?\b|^\W*warning\b|^\s*at ",
        RegexOptions.IgnoreCase)]
    private static partial Regex Harmless();

    // "Error: ...", "*** FATAL ERROR ...", "ValueError: ...", or "Error in f(x) : ...".
    [GeneratedRegex(@"^\W*((fatal|error|panic)\b(?! (termination|summary))|[\w.]*(error|exception):)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Leading();

    // "model.c:12: error: ...", or "12:00:01 [ERROR] ...".
    [GeneratedRegex(@"(?i:(error|exception|fatal)( \w*[0-9])? ?:)|\b(ERROR|FATAL)\b")]
    private static partial Regex Labelled();
}
