namespace Glissade.Cli.Reports;

/// <summary>Numbers for people to read. The tool has only the invariant culture.</summary>
internal static class Figures
{
    public static string Number(double value, int digits = 6) =>
        (value + 0.0).ToString($"G{Math.Clamp(digits, 1, 17)}", null).Replace("E+", "e").Replace('E', 'e').Replace("e0", "e").Replace("e-0", "e-");

    /// <summary>With enough digits to tell it from a number that differs by this much.</summary>
    public static string Resolved(double value, double resolution, int leastDigits = 1)
    {
        var size = Math.Floor(Math.Log10(Math.Abs(value)));
        var digits = size - Math.Floor(Math.Log10(resolution)) + 1;
        // Whole numbers of modest size keep all their places, and so do without an exponent.
        return Number(value, double.IsFinite(digits) ? (int)Math.Max(Math.Max(digits, leastDigits), size < 9 ? size + 1 : 0) : 6);
    }

    /// <summary>A value, and its standard error to two digits.</summary>
    public static string Measured(double value, double? error) =>
        error is > 0 and var size ? $"{Resolved(value, size / 10)} ± {Resolved(size, size / 10)}" : Number(value, 12);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Duration(double seconds) => seconds switch
    {
        < 9.95 => $"{seconds:0.0} s",
        < 99.5 => $"{seconds:0} s",
        < 99.5 * 60 => $"{seconds / 60:0} min",
        < 48 * 3600 => $"{seconds / 3600:0.0} h",
        _ => $"{seconds / 86_400:N1} days",
    };
}
