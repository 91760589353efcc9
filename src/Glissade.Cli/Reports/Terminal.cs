using System.Text;

namespace Glissade.Cli.Reports;

/// <summary>What the standard streams can show.</summary>
internal static class Terminal
{
    private static readonly bool IsDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";

    // The old console of Windows prints escape codes as they are.
    private static readonly bool IsStyled = !Console.IsOutputRedirected && !IsDumb
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && (!OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("WT_SESSION") is not null);

    /// <summary>Whether a line on standard error can be written over.</summary>
    public static bool IsLive => !Console.IsErrorRedirected && !IsDumb;

    public static int Width
    {
        get
        {
            try
            {
                return Console.WindowWidth is > 1 and var width ? width : 80;
            }
            catch (IOException)
            {
                return 80;
            }
        }
    }

    /// <summary>
    /// Writes UTF-8 to files and pipes, and UTF-16 to a Windows console. The default is the local code page, which
    /// turns the characters that it lacks into question marks.
    /// </summary>
    public static void UseUnicode()
    {
        // Unlike UTF-8, this leaves the console's code page as it is for other programs.
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.Unicode;
        // StreamWriter's own default would throw on half a surrogate pair, which an excerpt can end in.
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (Console.IsOutputRedirected)
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true });
        if (Console.IsErrorRedirected)
            Console.SetError(new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true });
    }

    public static string Bold(string text) => IsStyled ? $"\e[1m{text}\e[0m" : text;

    public static string Dim(string text) => IsStyled ? $"\e[2m{text}\e[0m" : text;

    /// <summary>A user's text, of any number of lines, without control characters.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}
