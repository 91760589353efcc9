using System.Globalization;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Reads a table's numbers, which all have a decimal point or all a decimal comma.</summary>
internal sealed partial class NumberStyle
{
    // The minus sign, and the dashes that word processors put in its place.
    private const string Dashes = "−‐‑‒–—―﹣－";

    private readonly Lazy<(char? Mark, string Because)> style;
    private readonly string remedy;

    /// <summary>Takes the mark from the user, or from the first cell that can be read in only one way.</summary>
    /// <param name="cells">They are read only once a number needs the mark, and only as far as it takes.</param>
    /// <param name="declared">What the problem file says.</param>
    /// <param name="expectsPoint">Whether 1.250 is to count as having a decimal point.</param>
    /// <param name="remedy">How the user could say it, up to the mark.</param>
    public NumberStyle(IEnumerable<Setting> cells, Setting? declared, bool expectsPoint, string remedy)
    {
        this.remedy = remedy;
        style = declared is null
            ? new(() => Shown(cells, expectsPoint))
            : new((declared.Choice(".", ",")[0], $", as {declared.Key} says"));
    }

    public static bool IsNumber(object? cell) => cell is double or StaleCell { Value: double }
        || (cell is string text && (Parse(text, '.') ?? Parse(text, ',')) is not null);

    /// <summary>The cell with its text turned into a number. A blank stays blank.</summary>
    public Setting Read(Setting cell)
    {
        if (cell.Value is not string { Length: > 0 } text)
            return cell;
        var (mark, because) = text.AsSpan().ContainsAny('.', ',') ? style.Value : ('.', "");
        if (mark is { } known && Parse(text, known) is { } number)
            return cell with { Value = number };
        var (withPoint, withComma) = (Parse(text, '.'), Parse(text, ','));
        if (withPoint is null && withComma is null)
            throw cell.MustBe($"a plain number{Hint(text)}");
        if (mark is not null)
            throw cell.MustBe($"written with a decimal {(mark == ',' ? "comma" : "point")}{because}");
        if (withPoint == withComma)
            return cell with { Value = withPoint! };
        var readings = FormattableString.Invariant($"{withPoint} or {withComma}");
        throw cell.Error(
            $"{cell.Key} is {cell}, which could mean {readings}. {remedy}\".\" or \",\".");
    }

    private static (char?, string) Shown(IEnumerable<Setting> cells, bool expectsPoint)
    {
        foreach (var cell in cells.Where(cell => cell.Value is string))
        {
            var (withPoint, withComma) = (Parse(cell.Text(), '.'), Parse(cell.Text(), ','));
            var isAsExpected = expectsPoint && withPoint.HasValue && cell.Text().Contains('.');
            if (withPoint.HasValue != withComma.HasValue || isAsExpected)
                return (withPoint.HasValue ? '.' : ',', $", like {cell} on line {cell.Line}");
        }
        return (null, "");
    }

    /// <summary>A spreadsheet's formats round what they show, and leave its sign or its unit open to doubt.</summary>
    private static string Hint(string text) => text switch
    {
        ['=', ..] => ": a formula in a text file is not calculated",
        _ when !text.Any(char.IsDigit) => "",
        _ when text.Contains('%') => ", without a percent sign: write the share or the percentage, as the problem does",
        _ when text.Any(c => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol) =>
            ", without a currency sign: give its cells the format General",
        ['(', .., ')'] or [.., '-'] => ", with a minus sign in front if it is negative",
        _ when !text.Any(char.IsAsciiDigit) => ", in the digits 0 to 9",
        _ => "",
    };

    private static double? Parse(string text, char mark)
    {
        // Most numbers are as programs print them. TryParse would also take words such as NaN.
        const NumberStyles Plain = NumberStyles.Float;
        if (mark == '.' && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var x) && double.IsFinite(x))
            return x;

        // Swapping the two marks lets one pattern serve both styles. Fortran writes D for E.
        var plain = text.Length <= 64 ? stackalloc char[text.Length] : new char[text.Length];
        for (var i = 0; i < text.Length; i++)
        {
            plain[i] = text[i] switch
            {
                '.' or ',' => text[i] == mark ? '.' : ',',
                'd' or 'D' => 'e',
                > '\x7F' and var other when Dashes.Contains(other) => '-',
                var other => other,
            };
        }
        if (Infinity().IsMatch(plain))
            return plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        if (!WithPoint().IsMatch(plain))
            return null;
        var length = 0;
        foreach (var c in plain)
        {
            if (char.IsAsciiLetterOrDigit(c) || c is '+' or '-' or '.')
                plain[length++] = c;
        }
        return double.Parse(plain[..length], CultureInfo.InvariantCulture);
    }

    // Nobody groups the digits before an exponent, so 1.250e3 has a decimal point.
    [GeneratedRegex(@"^[-+]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"
        + @"|[1-9][0-9]{0,2}([,'’\p{Zs}][0-9]{3})+(\.[0-9]*)?)$", RegexOptions.ExplicitCapture)]
    private static partial Regex WithPoint();

    [GeneratedRegex("^[-+]?(inf|infinity|∞)$", RegexOptions.IgnoreCase)]
    private static partial Regex Infinity();
}
