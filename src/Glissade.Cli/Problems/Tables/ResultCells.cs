using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>
/// Reads the cells that hold what was measured, where a failure may have left none. A blank or NaN says so plainly.
/// Words and a spreadsheet's errors are taken for the same, with a warning. What may hold a number is never skipped.
/// </summary>
internal sealed partial class ResultCells(string path, List<string> warnings)
{
    private readonly Mentions doubtful = new();

    public static bool IsSpreadsheetError(string text) => SpreadsheetError().IsMatch(text);

    public static bool IsNothing(string text) => text is "" || NotANumber().IsMatch(text);

    /// <summary>Whether it tells of a call, by a number in any form or by the usual sign of none.</summary>
    public static bool IsResult(object? cell) => cell switch
    {
        null or "" or UnreadableCell { LooksBlank: true } => false,
        string text => NotANumber().IsMatch(text) || IsSpreadsheetError(text) || MayHoldNumber(text),
        StaleCell stale => IsResult(stale.Value),
        _ => true,
    };

    /// <summary>Null if it holds no result. Otherwise it is yet to be read as a number, or refused.</summary>
    public Setting? Read(Row row, int column, string key)
    {
        var given = row.Cells.ElementAtOrDefault(column);
        var cell = given is null ? null
            : given is UnreadableCell { ErrorCode: { } code } ? new(path, row.Line, key, code)
            : row.Read(column, key, path, warnings);
        if (cell?.Value is not string text)
            return cell;
        if (IsNothing(text))
            return null;
        if (given is not UnreadableCell && MayHoldNumber(text))
            return cell;
        doubtful.Add(text, row.Line);
        return null;
    }

    public void Warn()
    {
        if (doubtful.Count > 0)
            warnings.Add($"{path}: these are not numbers, and are taken to mean that there is no result: {doubtful}");
    }

    private static bool MayHoldNumber(string text) => NumberStyle.IsNumber(text)
        || (Numeric().IsMatch(text) && !IsSpreadsheetError(text) && !FailureOrUnit().IsMatch(text));

    // As C, Python, R, Julia, SQL and Microsoft's compilers print it.
    [GeneratedRegex(@"^([-+]?(nan(\(\w*\))?|1\.#(ind|inf|qnan)0*)|n/?a|<na>|null|none|missing)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex NotANumber();

    // In any language: #DIV/0!, #WERT!, #NAME?, #N/A, #NV, and LibreOffice's Err:502.
    [GeneratedRegex(@"^(#[¡¿]?\p{Lu}[\p{Lu}/0_]*[!?]|#N/?[ADV]|Err:[0-9]{3})$")]
    private static partial Regex SpreadsheetError();

    // A digit, a formula, the "$ -" that accountants write for 0, or the ### of a column that is too narrow.
    [GeneratedRegex(@"[\p{N}\p{Sc}]|^=|^##+$")]
    private static partial Regex Numeric();

    // "failed after 30 s", "exit code 137", or "[m/s2]" below the header.
    [GeneratedRegex(@"^(\p{L}[^0-9]*)?(err|fail|crash|time.?out|timed|kill|abort|exit|diverg|exception)|^\[\p{L}.*\]$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FailureOrUnit();
}
