using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Reports;

/// <summary>The tables that a run leaves, with numbers at full precision.</summary>
internal static partial class Csv
{
    /// <summary>The history has a column for each variable if there are no more than this.</summary>
    private const int MostColumns = 1000;

    public static void WriteSolution(TextWriter file, Result result)
    {
        var (x, extent, bounds) = (result.Solution.X, result.Extent, result.Bounds());
        WriteRow(file, ["name", "value", "lower", "upper", "binding"]);
        for (var i = 0; i < x.Length; i++)
            WriteRow(file, [result.Problem.Names[i], x[i], extent.Lower[i], extent.Upper[i], bounds[i]]);
    }

    public static void WriteHistory(TextWriter file, History history, IReadOnlyList<string> names)
    {
        var columns = names.Count <= MostColumns ? names.Count : 0;
        WriteRow(file, [
            "evaluations", "seconds", "iterations", "failures", "value", "standard_error", "estimate",
            "gap", .. names.Take(columns), .. history.Header?.Outputs ?? []]);
        foreach (var row in history.Answers)
        {
            WriteRow(file, [
                row.Evaluations, row.Time, row.Iterations, row.Failures, row.Value, row.StandardError, row.Estimate,
                row.Gap, .. Enumerable.Range(0, columns).Select(i => i < row.X.Length ? row.X[i] : (object?)null),
                .. (row.Outputs ?? []).Select(output => (object)output.Value)]);
        }
    }

    private static void WriteRow(TextWriter file, object?[] cells) =>
        file.Write(string.Join(',', cells.Select(Cell)) + "\r\n");

    /// <summary>An open bound, and an output that was not measured, are blank.</summary>
    private static string? Cell(object? value) => value switch
    {
        string text => Text(text),
        double number when !double.IsFinite(number) => null,
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>
    /// An apostrophe keeps a spreadsheet from taking a name for a formula, even if it splits at semicolons.
    /// </summary>
    private static string Text(string text)
    {
        text = Formula().Replace(text, "'");
        return text.Any(c => c is '"' or ',' or ';' || char.IsControl(c)) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[-+=@＝＋－＠])""")]
    private static partial Regex Formula();
}
