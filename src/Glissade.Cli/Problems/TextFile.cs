using System.Text;
using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems;

/// <summary>The one place where users' files are decoded.</summary>
/// <param name="Content">Every character, a byte-order mark included.</param>
/// <param name="Encoding">Turns the content back into the bytes that were read.</param>
/// <param name="IsGuess">The file is in a code page that it does not name, and was read as Windows-1252.</param>
internal sealed partial record TextFile(string Content, Encoding Encoding, bool IsGuess = false)
{
    private const char ByteOrderMark = '\uFEFF', EndOfFile = '\x1A';

    /// <summary>The content, with every kind of line end as a line feed.</summary>
    public string Text => Content.TrimStart(ByteOrderMark).TrimEnd(EndOfFile).Replace("\r\n", "\n").Replace('\r', '\n');

    public static TextFile Read(string path) => Read(new UserFile(path));

    /// <summary>
    /// A file's bytes without what a checkout or an editor may change: text becomes UTF-8 with line feeds. A workbook
    /// stays as it is.
    /// </summary>
    public static byte[] Normalized(string path) =>
        new UserFile(path) is var file && IsZip(file) ? file.Bytes() : Encoding.UTF8.GetBytes(Read(file).Text);

    public static bool IsZip(UserFile file) => file.Signature() is [(byte)'P', (byte)'K', 3, 4];

    /// <summary>What the bytes show themselves to be, or else the code page declared, or else a guess.</summary>
    public static (Encoding Encoding, bool IsGuess) EncodingOf(UserFile file, Encoding? declared = null)
    {
        var encoding = file.Signature() switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => file.OrExplain(() => IsUtf8(file)) ? Encoding.UTF8 : declared,
        };
        return (encoding ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!, IsGuess: encoding is null);
    }

    /// <summary>The lines of <see cref="Text"/>, with one in memory at a time.</summary>
    public static IEnumerable<string> Lines(UserFile file, Encoding encoding)
    {
        using var reader = new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: false);
        for (var number = 1; file.OrExplain(reader.ReadLine) is { } line; number++)
            yield return line.Contains('\0') ? throw NotText(file, number) : line.Trim(ByteOrderMark, EndOfFile);
    }

    /// <summary>
    /// Checks a text from a file whose code page was guessed. One that looks Western European passes with a warning;
    /// any other is refused.
    /// </summary>
    public static void ConfirmGuess(Setting setting, string remedy, ICollection<string> warnings)
    {
        if (setting.Value is not string text || Ascii.IsValid(text))
            return;
        if (Foreign().IsMatch(text))
            throw setting.Error($"the file is not UTF-8, and {setting} does not look right in Windows-1252. {remedy}");
        var guess = $"{setting.File} is not UTF-8, and was read as Windows-1252";
        if (!warnings.Any(warning => warning.StartsWith(guess, StringComparison.Ordinal)))
            warnings.Add($"{guess}. Is {setting} right? If not: {remedy}");
    }

    /// <summary>Checks a text from this file, if it depends on a guess.</summary>
    public void Confirm(Setting setting, string remedy, ICollection<string> warnings)
    {
        if (IsGuess)
            ConfirmGuess(setting, remedy, warnings);
    }

    private static TextFile Read(UserFile file)
    {
        var (encoding, isGuess) = EncodingOf(file);
        var content = encoding.GetString(file.Bytes());
        return content.IndexOf('\0') is >= 0 and var at
            ? throw NotText(file, line: content.AsSpan(0, at).Count('\n') + 1)
            : new(content, encoding, isGuess);
    }

    private static bool IsUtf8(UserFile file)
    {
        using var reader = new StreamReader(
            file.Open(), new UTF8Encoding(false, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: false);
        try
        {
            for (var piece = new char[1 << 12]; reader.Read(piece) > 0;) { }
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static InputException NotText(UserFile file, int line) =>
        new(file.Path, line, "there is a zero byte, so this is not a text file.");

    // Rare symbols, three accents in a row, or what UTF-8 turns into.
    [GeneratedRegex(@"[^\x00-\x7FÀ-ÿŒœ€£°µ²–—‘’“”\xA0]|[^\x00-\x7F]{3}|[ÂÃ][^\x00-\x7F]")]
    private static partial Regex Foreign();
}
