using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Glissade.Cli;

/// <summary>Numbers as programs read and print them.</summary>
internal static partial class NumberText
{
    /// <summary>The shortest text that reads back exactly, with ".0" where it could pass for an integer.</summary>
    public static int Write(double value, Span<byte> text)
    {
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        if (text[..length].ContainsAny((byte)'.', (byte)'E'))
            return length;
        ".0"u8.CopyTo(text[length..]);
        return length + 2;
    }

    /// <summary>A whole number, with neither a point nor an exponent.</summary>
    public static int WriteWhole(double value, Span<byte> text)
    {
        value.TryFormat(text, out var length, "F0", CultureInfo.InvariantCulture);
        return length;
    }

    /// <summary>As <see cref="Write"/>, but not −1E-05, which many argument parsers take for an option.</summary>
    public static string Text(double value)
    {
        Span<byte> bytes = stackalloc byte[32];
        var text = Encoding.ASCII.GetString(bytes[..Write(value, bytes)]);
        if (Math.Abs(value) < 1e-30 || text.Split("E-") is not [var digits, var exponent])
            return text;
        var zeros = new string('0', int.Parse(exponent, CultureInfo.InvariantCulture) - 1);
        return $"{(value < 0 ? "-" : "")}0.{zeros}{string.Concat(digits.Where(char.IsAsciiDigit))}";
    }

    /// <summary>A finite number, in C's or Fortran's notation; null for any other text.</summary>
    public static double? Read(string text)
    {
        if (Number().Match(text.Trim()) is not { Success: true, Groups: var parts })
            return null;
        var power = parts["power"].Success ? parts["power"].Value : "0";
        var value = double.Parse($"{parts["digits"]}e{power}", CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : null;
    }

    // Fortran writes D for E, and drops the letter when the exponent has three digits.
    [GeneratedRegex(@"^(?<digits>[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+))"
        + @"([eEdD](?<power>[-+]?[0-9]+)|(?<=\.[0-9]+)(?<power>[-+][0-9]{3}))?$")]
    private static partial Regex Number();
}
