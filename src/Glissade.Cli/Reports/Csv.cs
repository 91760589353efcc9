using System.Globalization;
using Glissade.Cli.Problems.Tables;
using Glissade.Cli.Studies;

namespace Glissade.Cli.Reports;

/// <summary>The tables that a run leaves, with numbers at full precision.</summary>
internal static class Csv
{
    /// <summary>The history has a column for each variable if there are no more than this.</summary>
    private const int MostColumns = 1000;

    public static void WriteSolution(TextWriter file, Result result)
    {
        var (x, extent, bounds) = (result.Solution.X, result.Extent, result.Bounds());
        var columns = result.IsSquaredFit ? .. : ..^1;
        WriteRow(file, ((object[])["name", "value", "lower", "upper", "binding", "standard_error"])[columns]);
        foreach (var (i, name) in result.Problem.Names.Index())
        {
            object?[] row = extent.Label(x, i) is { } label
                ? [name, label, null, null, null, null]
                : [name, x[i], extent.Lower[i], extent.Upper[i], bounds[i], result.Solution.Fit?.StandardErrors[i]];
            WriteRow(file, row[columns]);
        }
    }

    /// <summary>Under noise each figure is followed by the ends of its interval.</summary>
    public static void WriteFront(TextWriter file, Result result)
    {
        var (front, outputs) = (result.Solution.Front, result.Problem.Options.Outputs);
        var headings = new CallHeadings(result.Problem.Names, [.. outputs.Select(output => output.Name)]);
        var hasIntervals = front is [var first, ..]
            && (first.Interval is not null || first.Outputs.Any(output => output.Interval is not null));
        var cells = hasIntervals ? 3 : 1;
        IEnumerable<object?> Heading(string name) => new[] { name, $"{name} (low)", $"{name} (high)" }.Take(cells);
        IEnumerable<object?> Figure(double value, (double Low, double High)? ends) =>
            new object?[] { value, ends?.Low, ends?.High }.Take(cells);
        WriteRow(file, [.. headings.Outputs.Prepend(CallHeadings.Value).SelectMany(Heading), .. headings.Variables]);
        foreach (var member in front)
        {
            WriteRow(file, [
                .. Figure(member.Value, member.Interval),
                .. member.Outputs.SelectMany(output => Figure(output.Value, output.Interval)),
                .. member.X.Select((x, i) => result.Extent.Label(member.X, i) ?? (object)x)]);
        }
    }

    public static void WriteFit(TextWriter file, FitOptions options, FitResult fit)
    {
        var observed = options.Observed;
        WriteRow(file, observed is null
            ? ["number", "residual"]
            : ["number", "observed", "error", "fitted", "residual"]);
        foreach (var (i, residual) in fit.Residuals.Index())
        {
            WriteRow(file, observed is null
                ? [i + 1, residual]
                : [i + 1, observed[i], options.Errors?[i], fit.Predictions[i], residual]);
        }
    }

    public static void WriteHistory(
        TextWriter file, RunRecord history, IReadOnlyList<string> names, Extent? extent = null)
    {
        var columns = names.Count <= MostColumns ? names.Count : 0;
        var headings = new CallHeadings([.. names.Take(columns)], history.Header?.Outputs ?? []);
        WriteRow(file, [.. CallHeadings.OfHistory, .. headings.Variables, .. headings.Outputs]);
        foreach (var row in history.Answers)
        {
            var (value, estimate) = row.Predicted == true ? (null, row.Value) : (row.Value, row.Estimate);
            WriteRow(file, [
                row.Evaluations, row.Time, row.Iterations, row.Failures, value, row.StandardError, estimate, row.Gap,
                .. Enumerable.Range(0, columns)
                    .Select(i => i < row.X.Length ? extent?.Label(row.X, i) ?? (object)row.X[i] : null),
                .. (row.Outputs ?? []).Select(output => (object)output.Value)]);
        }
    }

    public static void WriteTrials(TextWriter file, TrialColumns columns, IEnumerable<Trial> trials)
    {
        WriteRow(file, columns.Headings);
        foreach (var trial in trials)
            WriteRow(file, columns.Cells(trial));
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

    private static string Text(string text)
    {
        text = SpreadsheetText.Escape(text);
        return text.Any(c => c is '"' or ',' or ';' || char.IsControl(c)) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
