using static System.FormattableString;

namespace Glissade.Cli.Problems;

/// <summary>Sizes well above real use, past which input is refused at once. The manual lists them.</summary>
internal static class Limits
{
    public const int Variables = 1_000_000;
    public const int FileMegabytes = 32;
    public const int UnpackedMegabytes = 256;
    public const int Rows = 1_000_000;
    public const int RowKilobytes = 1024;
    public const int SheetColumns = 256;
    public const int Coefficients = 50_000_000;
    public const int Values = 4_000_000;
    public const int Nesting = 32;
    public const int Outputs = 1000;
    public const int Choices = 1000;
    public const int Options = Sets.DiscreteVariables.MostOptions;
    public const int Rules = 1000;
    public const int FormulaNesting = 100;
    public const int NameLength = 200;
    public const int Workers = 1024;
    public const int BatchWidth = 65_536;
    public const string SecondsRule = "a number of seconds above 0, such as 90 or 0.5";

    /// <summary>Null if the seconds break <see cref="SecondsRule"/>.</summary>
    public static TimeSpan? Duration(double seconds) =>
        seconds > 0 && double.IsFinite(seconds) ? TimeSpan.FromSeconds(Math.Clamp(seconds, 1e-6, 1e10)) : null;

    public static string WholeRule(long least, long most) => (least, most) switch
    {
        (long.MinValue, _) => "a whole number",
        (_, long.MaxValue) => Invariant($"a whole number, at least {least}"),
        _ => Invariant($"a whole number from {least} to {most}"),
    };
}
