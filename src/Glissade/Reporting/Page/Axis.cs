namespace Glissade.Reporting.Page;

/// <summary>A range that holds some numbers, with round marks along it.</summary>
internal sealed record Axis(double From, double To, IReadOnlyList<(double At, string Label)> Marks)
{
    /// <summary>At most about so many steps lie between its marks.</summary>
    public const int Usual = 5, Few = 3;

    public static Axis Linear(IEnumerable<double> values, double leastStep = 0, int marks = Usual)
    {
        var (from, to) = Range(values);
        var rough = Math.Max(to / marks - from / marks, leastStep);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        // An end that falls just short of a mark is drawn out to it.
        var (first, last) = (Math.Ceiling(from / step - 0.4) * step, Math.Floor(to / step + 0.4) * step);
        if (double.IsFinite(last - first))
            (from, to) = (Math.Min(from, first), Math.Max(to, last));
        return new(from, to, [.. Multiples(step, from, to).Select(at => (at, Label(at, step)))]);
    }

    /// <summary>For numbers that are logarithms to base 10.</summary>
    public static Axis Logarithmic(IEnumerable<double> exponents, int marks = Usual)
    {
        var (from, to) = Range(exponents);
        (from, to) = (Math.Floor(from), Math.Ceiling(to));
        var places =
            Multiples(Math.Ceiling((to - from) / (marks + 1)), from, Math.Min(to, Math.Log10(double.MaxValue)));
        return new(from, to, [.. places.Select(at => (at, Figures.Number(Math.Pow(10, at), 4)))]);
    }

    /// <summary>Where a number lies, from 0 to 100.</summary>
    public double Percent(double value) => 100 * ((value / 2 - From / 2) / (To / 2 - From / 2));

    private static (double From, double To) Range(IEnumerable<double> values)
    {
        var all = values.DefaultIfEmpty().ToArray();
        var (from, to) = (all.Min(), all.Max());
        var isFlat = to - from <= Math.Max(1e-13 * Math.Abs(to), 1e-300);
        var room = !isFlat ? 0 : Math.Abs(to) > 1e-290 ? Math.Abs(to) / 10 : 1;
        return (from - room, to + room);
    }

    private static IEnumerable<double> Multiples(double step, double from, double to) =>
        Enumerable.Range(0, 8)
            .Select(k => (Math.Ceiling(from / step - 1e-6) + k) * step)
            .TakeWhile(at => at - to <= 1e-6 * step);

    private static string Label(double at, double step) => step switch
    {
        _ when at == 0 => "0",
        >= 1e5 and < 1e9 when Math.Abs(at) < 1e9 => $"{Figures.Number(at / 1e6)}M",
        >= 1 and < 1e5 when Math.Abs(at) < 1e9 => $"{at:N0}",
        _ => Figures.Resolved(at, 1.01 * step),
    };
}
