using System.Globalization;

namespace Glissade.Cli.Programs;

/// <summary>Numbers as programs read and print them.</summary>
internal static class Numeral
{
    /// <summary>The shortest text that reads back exactly. A whole number gets ".0", lest it be taken for an integer.</summary>
    public static int Write(double value, Span<byte> text)
    {
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        if (text[..length].ContainsAny((byte)'.', (byte)'E'))
            return length;
        ".0"u8.CopyTo(text[length..]);
        return length + 2;
    }
}
