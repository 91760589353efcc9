using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads the numbers of a table that writes them all with a decimal point, or all with a decimal comma.</summary>
internal sealed partial class NumberStyle
{
    private readonly char? mark;
    private readonly string because = "";

    /// <summary>Takes the decimal mark from the user, or from the first cell that can be read in only one way.</summary>
    public NumberStyle(IEnumerable<Setting> cells, Setting? declared, bool isSplitAtCommas)
    {
        if (declared is not null)
        {
            (mark, because) = (declared.Choice(".", ",")[0], $", as {declared.Key} says");
            return;
        }
        foreach (var cell in cells.Where(cell => cell.Value is string))
        {
            var (withPoint, withComma) = (Parse(cell.Text(), '.'), Parse(cell.Text(), ','));
            if (withPoint.HasValue != withComma.HasValue || (isSplitAtCommas && withPoint.HasValue && cell.Text().Contains('.')))
            {
                (mark, because) = (withPoint.HasValue ? '.' : ',', $", like {cell} on line {cell.Line}");
                return;
            }
        }
    }

    /// <summary>The cell with its text turned into a number. A blank stays blank.</summary>
    public Setting Read(Setting cell)
    {
        if (cell.Value is not string { Length: > 0 } text)
            return cell;
        var (withPoint, withComma) = (Parse(text, '.'), Parse(text, ','));
        if (withPoint is null && withComma is null)
            throw cell.Breaks("a plain number");
        if (mark is null && withPoint != withComma)
        {
            throw cell.Error(string.Create(CultureInfo.InvariantCulture,
                $"{cell.Key} is {cell}, which could mean {withPoint} or {withComma}. In [variables], add decimal = \".\" or decimal = \",\"."));
        }
        var number = mark == ',' ? withComma : withPoint;
        return cell with { Value = number ?? throw cell.Breaks($"written with a decimal {(mark == ',' ? "comma" : "point")}{because}") };
    }

    private static double? Parse(string text, char mark)
    {
        text = text.Replace('−', '-');
        if (Infinity().IsMatch(text))
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        // Swapping the two marks lets one pattern serve both styles.
        text = mark == '.' ? text : string.Concat(text.Select(c => c switch { '.' => ',', ',' => '.', _ => c }));
        if (!WithPoint().IsMatch(text))
            return null;
        return double.Parse(string.Concat(text.Where(c => char.IsAsciiLetterOrDigit(c) || c is '+' or '-' or '.')), CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^[-+]?(([0-9]+|[1-9][0-9]{0,2}([,'’\p{Zs}][0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex("^[-+]?(inf|infinity|∞)$", RegexOptions.IgnoreCase)]
    private static partial Regex Infinity();
}
