using System.Globalization;
using Glissade.Sets;

namespace Glissade.Studies;

/// <summary>Turns a point into a setting that a person would write, such as 94.7, and that is still allowed.</summary>
internal sealed class Rounding(Domain domain)
{
    // A variable has at least so many places in its range, and more by up to so many digits if the set needs them.
    private const double FewestPlaces = 300;
    private const int MostExtraDigits = 3;

    // What a sum of decimals may miss by in binary.
    private const double Dust = 1e-13;

    private readonly int[] free = [.. Enumerable.Range(0, domain.Dimension).Where(i =>
        domain.LevelsOf(i) is null && domain.Choices.Find(i) is null && domain.Lower[i] < domain.Upper[i])];

    /// <summary>In the user's units.</summary>
    public double[] SettingOf(double[] point)
    {
        double[] exact = [.. point];
        domain.ToUser(exact, holdBounds: true);
        return Enumerable.Range(0, MostExtraDigits + 1).Select(extra => WithDigits(point, exact, extra))
            .FirstOrDefault(IsAllowed, exact);
    }

    /// <summary>A setting in the domain's coordinates, whether or not it is in the set.</summary>
    public double[] PointOf(IReadOnlyList<double> setting)
    {
        double[] point = [.. setting];
        domain.FromUser(point);
        foreach (var choice in domain.Choices.All)
            point[choice.Variable] = setting[choice.Variable];
        return point;
    }

    /// <summary>The point of a point's setting.</summary>
    public double[] Rounded(double[] point) => PointOf(SettingOf(point));

    /// <summary>Whether a setting is in the set, and meets the rules.</summary>
    public bool IsAllowed(double[] setting) =>
        domain.Set.Contains(setting, Dust) && domain.Rules?.Allow(PointOf(setting)) != false;

    private static double Round(double value, int decimals) => decimals is >= 0 and <= 15
        ? Math.Round(value, decimals) + 0.0
        : double.Parse(
            FormattableString.Invariant($"{Math.Round(value * double.Exp10(decimals)):F0}e{-decimals}"),
            CultureInfo.InvariantCulture) + 0.0;

    private double[] WithDigits(double[] point, double[] exact, int extra)
    {
        var (setting, decimals) = (exact.ToArray(), new int[exact.Length]);
        foreach (var i in free)
        {
            var range = (domain.Upper[i] - domain.Lower[i]) * domain.UnitAt(i, point[i]);
            decimals[i] = extra + (int)Math.Ceiling(Math.Log10(FewestPlaces) - Math.Log10(range));
            setting[i] = Round(exact[i], decimals[i]);
        }

        // Each broken limit is mended by one variable, which takes up the miss or moves by its last digit.
        IEnumerable<double[]> Mended(double miss) =>
            from i in free.OrderByDescending(i => exact[i] - domain.UserBound(i, isUpper: false))
            let digit = double.Exp10(-decimals[i])
            from change in (double[])[digit, -digit, miss, -miss]
            select setting.Select((x, k) => k == i ? Round(x + change, free.Max(j => decimals[j])) : x).ToArray();
        while (Broken(setting) is [var limit, ..] broken)
        {
            var miss = Math.Max(limit.Lower - limit.Value, limit.Value - limit.Upper);
            if (Mended(miss).FirstOrDefault(each => Broken(each).Length < broken.Length) is not { } better)
                break;
            setting = better;
        }
        return setting;
    }

    private Limit[] Broken(double[] setting) =>
        [.. domain.Set.LimitsAt(setting, orDistance: false).Where(limit => limit.Excess > Dust)];
}
