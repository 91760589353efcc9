namespace Glissade.Reporting;

/// <summary>Numbers for people to read. The tool, and any page, have the invariant culture.</summary>
internal static class Figures
{
    public static string Number(double value, int digits = 6) =>
        (value + 0.0).ToString($"G{Math.Clamp(digits, 1, 15)}", null).Split('E') switch
        {
            [var mantissa, var exponent] => $"{mantissa}e{int.Parse(exponent, null)}",
            var plain => plain[0],
        };

    /// <summary>With enough digits to tell it from a number that differs by this much.</summary>
    public static string Resolved(double value, double resolution, int leastDigits = 1)
    {
        var places = Math.Floor(Math.Log10(Math.Abs(value))) + 1;
        var digits = Math.Max(places - Math.Floor(Math.Log10(resolution)), leastDigits);
        // Numbers of modest size keep all their whole places, and so do without an exponent.
        return Number(value, double.IsFinite(digits) ? (int)Math.Max(digits, places < 10 ? places : 0) : 6);
    }

    /// <summary>A value, and its standard error to two digits.</summary>
    public static string Measured(double value, double error)
    {
        if (error is not (>= 1e-5 and < 1e8) || Math.Abs(value) > 1e12)
            return $"{Resolved(value, error / 10)} ± {Number(error, 2)}";
        var decimals = Math.Max(1 - (int)Math.Floor(Math.Log10(error)), 0);
        return $"{Fixed(value)} ± {Fixed(error)}";

        string Fixed(double number) => (Math.Round(number, decimals) + 0.0).ToString($"F{decimals}", null);
    }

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
