using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Glissade.Cli.Problems;

/// <summary>The one place where users' files are read and decoded.</summary>
/// <param name="Content">Every character, a byte-order mark included.</param>
/// <param name="Encoding">Turns the content back into the bytes that were read.</param>
/// <param name="IsGuess">The file is in a code page that it does not name, and was read as Windows-1252.</param>
internal sealed partial record TextFile(string Content, Encoding Encoding, bool IsGuess = false)
{
    /// <summary>The content, with every kind of line end as a line feed.</summary>
    public string Text => Content.TrimStart('\uFEFF').TrimEnd('\x1A').Replace("\r\n", "\n").Replace('\r', '\n');

    public static TextFile Read(string path) => Decode(Bytes(path), path);

    public static byte[] Bytes(string path)
    {
        try
        {
            // Read in pieces, because a pipe or a device does not know its length.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var bytes = new MemoryStream();
            var piece = new byte[1 << 16];
            while (file.Read(piece) is > 0 and var count)
            {
                bytes.Write(piece, 0, count);
                if (bytes.Length > Limits.FileMegabytes << 20)
                    throw new InputException($"{path}: the file is over the limit of {Limits.FileMegabytes} MB.");
            }
            return bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{Wording.Excerpt(path, 500)}: " + error switch
            {
                _ when Directory.Exists(path) => "this is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file.",
                _ => $"cannot be read. {error.Message}",
            });
        }
    }

    /// <summary>
    /// A file's bytes without what a checkout or an editor may change: text becomes UTF-8 with line feeds. A workbook
    /// stays as it is.
    /// </summary>
    public static byte[] Normalized(string path) => Bytes(path) is var bytes && IsZip(bytes)
        ? bytes
        : Encoding.UTF8.GetBytes(Decode(bytes, path).Text);

    public static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>Decodes by what the bytes show themselves to be, or else by the code page declared.</summary>
    public static TextFile Decode(byte[] bytes, string path, Encoding? declared = null)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : declared,
        };
        var chosen = encoding ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var content = chosen.GetString(bytes);
        if (content.IndexOf('\0') is >= 0 and var at)
        {
            var line = content.AsSpan(0, at).Count('\n') + 1;
            throw new InputException(path, line, "there is a zero byte, so this is not a text file.");
        }
        return new(content, chosen, IsGuess: encoding is null);
    }

    /// <summary>
    /// Checks a text from this file that depends on the guess. One that looks Western European passes with a warning;
    /// any other is refused.
    /// </summary>
    public void Confirm(Setting setting, string remedy, ICollection<string> warnings)
    {
        if (!IsGuess || setting.Value is not string text || Ascii.IsValid(text))
            return;
        if (Foreign().IsMatch(text))
            throw setting.Error($"the file is not UTF-8, and {setting} does not look right in Windows-1252. {remedy}");
        var guess = $"{setting.File} is not UTF-8, and was read as Windows-1252";
        if (!warnings.Any(warning => warning.StartsWith(guess, StringComparison.Ordinal)))
            warnings.Add($"{guess}. Is {setting} right? If not: {remedy}");
    }

    // Rare symbols, three accents in a row, or what UTF-8 turns into.
    [GeneratedRegex(@"[^\x00-\x7FÀ-ÿŒœ€£°µ²–—‘’“”\xA0]|[^\x00-\x7F]{3}|[ÂÃ][^\x00-\x7F]")]
    private static partial Regex Foreign();
}
