using System.Text.RegularExpressions;

namespace Glissade.Cli.Programs;

/// <summary>
/// Finds the numbers of a fit in a table that a command prints among other text. It reads the column with a heading,
/// or at a place counted from 1, or else the only one. Where a line may or may not be a row, the call fails.
/// </summary>
internal sealed partial class ColumnParser(object? column, string place) : NumbersParser
{
    private const string Remedy = "(a 'pattern' can pick out the numbers)";

    // Stands for any run of white space.
    private const char Spaces = ' ';

    private readonly string? heading = column as string;
    private string[]? header;
    private char separator = Spaces;
    private int index = (column as int? ?? 1) - 1, width;

    // The latest text since the header or the first row, and whether another table has begun there.
    private string? interruption;
    private bool isOtherTable, isAmbiguous;

    protected override string Absence => heading is null ? $"printed no row of numbers {place}"
        : header is null ? $"printed no table with the heading \"{Wording.Excerpt(heading)}\" {place}"
        : $"printed no row of numbers below the heading \"{Wording.Excerpt(heading)}\" {Remedy}";

    protected override void Read(string line)
    {
        if (Decoration().IsMatch(line) || (heading is not null && (TryBeginTable(line) || header is null)))
            return;
        var cells = Split(line, header is null && width == 0 ? separator = SeparatorOf(line) : separator);
        if (Array.TrueForAll(cells, BeginsAsNumber) || (cells.Length == width && BeginsAsNumber(cells[0])))
            ReadRow(line, cells);
        else if (width > 0)
            interruption = line;
    }

    private static bool BeginsAsNumber(string cell) => NumberStart().IsMatch(cell);

    private static string[] Split(string line, char separator) => separator == Spaces
        ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        : Array.ConvertAll(line.Trim().Trim('|').Split(separator), cell => cell.Trim().Trim('"'));

    /// <summary>Where there is no header to tell, 1,5 is not taken for a 1 beside a 5.</summary>
    private char SeparatorOf(string row) =>
        row.Contains(';') ? ';' : row.Contains(',') && (index > 0 || row.Contains('.')) ? ',' : Spaces;

    /// <summary>The right separator is the one that makes the heading appear.</summary>
    private bool TryBeginTable(string line)
    {
        foreach (var each in line.Contains(heading!, StringComparison.Ordinal) ? ";,|\t " : "")
        {
            var cells = Split(line.TrimStart().TrimStart('#', '%'), each);
            if (Array.IndexOf(cells, heading) is not (>= 0 and var found) || (cells.Length == 1 && each != Spaces))
                continue;
            // A message between two rows may have the heading among its words.
            isAmbiguous = Array.LastIndexOf(cells, heading) != found || (HasNumbers && found != index);
            (header, separator, index, width) = (cells, each, found, cells.Length);
            (interruption, isOtherTable) = (null, false);
            return true;
        }
        return false;
    }

    private void ReadRow(string line, string[] cells)
    {
        width = width == 0 ? cells.Length : width;
        if (header is not null && interruption is not null)
        {
            // ngspice splits a wide table into several, which all begin with the same column.
            var above = Split(interruption, separator);
            isOtherTable |= above.Length == cells.Length && (cells.Length != width || above[0] == header[0]);
            if (isOtherTable || cells.Length != width)
                return;
        }
        var row = $"the row \"{Wording.Excerpt(line.Trim(), 100)}\"";
        if (interruption is not null)
            Fail($"printed {row} after \"{Wording.Excerpt(interruption.Trim())}\", so it may not belong {Remedy}");
        else if (cells.Length != width)
            Fail($"printed {row} in a table of {Figures.Count(width, "column")}");
        else if (column is null && width > 1)
            Fail($"printed {row}, which has several numbers (say which to read, with 'column')");
        else if (index >= width)
            Fail($"printed {row}, which has no column {column}");
        else if (isAmbiguous)
            Fail($"printed the heading \"{Wording.Excerpt(heading!)}\" above two columns {Remedy}");
        else
            Take(cells[index]);
    }

    // A blank line, a rule, or units in brackets.
    [GeneratedRegex(@"^(?>[-=_+|,;\s]+|\[(\p{L}[^\]]*|\W?)\])*$", RegexOptions.ExplicitCapture)]
    private static partial Regex Decoration();

    // Fortran prints stars for a number that does not fit.
    [GeneratedRegex(@"^[-+]?(\.?[0-9]|(nan|inf|infinity|na)\b|\*{4,12}$)", RegexOptions.IgnoreCase)]
    private static partial Regex NumberStart();
}
