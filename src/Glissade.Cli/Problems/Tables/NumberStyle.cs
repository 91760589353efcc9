using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads a table's numbers, which all have a decimal point or all a decimal comma.</summary>
internal sealed partial class NumberStyle
{
    private readonly char? mark;
    private readonly string because = "", place;

    /// <summary>Takes the mark from the user, or from the first cell that can be read in only one way.</summary>
    public NumberStyle(IEnumerable<Setting> cells, Setting? declared, bool isSplitAtCommas, string place)
    {
        this.place = place;
        if (declared is not null)
        {
            (mark, because) = (declared.Choice(".", ",")[0], $", as {declared.Key} says");
            return;
        }
        foreach (var cell in cells.Where(cell => cell.Value is string))
        {
            var (withPoint, withComma) = (Parse(cell.Text(), '.'), Parse(cell.Text(), ','));
            var isPlainCsv = isSplitAtCommas && withPoint.HasValue && cell.Text().Contains('.');
            if (withPoint.HasValue != withComma.HasValue || isPlainCsv)
            {
                (mark, because) = (withPoint.HasValue ? '.' : ',', $", like {cell} on line {cell.Line}");
                return;
            }
        }
    }

    public static bool IsNumber(string text) => (Parse(text, '.') ?? Parse(text, ',')) is not null;

    /// <summary>The cell with its text turned into a number. A blank stays blank.</summary>
    public Setting Read(Setting cell)
    {
        if (cell.Value is not string { Length: > 0 } text)
            return cell;
        var (withPoint, withComma) = (Parse(text, '.'), Parse(text, ','));
        if (withPoint is null && withComma is null)
            throw cell.MustBe("a plain number");
        if (mark is null && withPoint != withComma)
        {
            var readings = FormattableString.Invariant($"{withPoint} or {withComma}");
            throw cell.Error(
                $"{cell.Key} is {cell}, which could mean {readings}. In {place}, add decimal = \".\" or \",\".");
        }
        var number = mark == ',' ? withComma : withPoint;
        var rule = $"written with a decimal {(mark == ',' ? "comma" : "point")}{because}";
        return cell with { Value = number ?? throw cell.MustBe(rule) };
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
        var ungrouped = string.Concat(text.Where(c => char.IsAsciiLetterOrDigit(c) || c is '+' or '-' or '.'));
        return double.Parse(ungrouped, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^[-+]?(([0-9]+|[1-9][0-9]{0,2}([,'’\p{Zs}][0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex("^[-+]?(inf|infinity|∞)$", RegexOptions.IgnoreCase)]
    private static partial Regex Infinity();
}
