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

    public static string Bold(string text) => IsStyled ? $"\e[1m{text}\e[0m" : text;

    public static string Dim(string text) => IsStyled ? $"\e[2m{text}\e[0m" : text;

    /// <summary>A user's text, of any number of lines, without control characters.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}
