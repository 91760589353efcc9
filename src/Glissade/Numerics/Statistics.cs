namespace Glissade.Numerics;

/// <summary>Order statistics, which a few wild values do not move.</summary>
internal static class Statistics
{
    /// <summary>Interpolates between the sorted values, leaving out NaN. NaN if there are none.</summary>
    public static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        if (sorted.Length == 0)
            return double.NaN;
        Array.Sort(sorted);
        var place = share * (sorted.Length - 1);
        var (below, above) = (sorted[(int)place], sorted[(int)Math.Ceiling(place)]);
        return below + (place - (int)place) * (above - below);
    }

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);
}
