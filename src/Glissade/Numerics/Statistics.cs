namespace Glissade.Numerics;

/// <summary>Order statistics, which a few wild values do not move.</summary>
internal static class Statistics
{
    /// <summary>
    /// A value so many times above the rest does not measure anything: it says that the model broke down.
    /// </summary>
    public const double BreakdownGap = 1e4;

    /// <summary>Interpolates between the sorted values, leaving out NaN. NaN if there are none.</summary>
    public static double Quantile(IEnumerable<double> values, double share) =>
        Sorted(values) is [_, ..] sorted ? OfSorted(sorted, share) : double.NaN;

    /// <summary>
    /// A little below the median of the positive values, so that nearly half may be huge; 0 if there are none. Values
    /// beyond a gap of four decades stand for a breakdown, and are left out however many they are.
    /// </summary>
    public static double TypicalRise(ReadOnlySpan<double> rises)
    {
        const double Share = 0.4;
        const int MostOnStack = 256;
        var sorted = rises.Length <= MostOnStack ? stackalloc double[rises.Length] : new double[rises.Length];
        rises.CopyTo(sorted);
        sorted.Sort();
        while (sorted is [not > 0, ..])
            sorted = sorted[1..];
        var count = Math.Min(sorted.Length / 10 + 1, sorted.Length);
        while (count < sorted.Length && sorted[count] <= BreakdownGap * sorted[count - 1])
            count++;
        return count > 0 ? OfSorted(sorted[..count], Share) : 0;
    }

    public static double TypicalRise(IEnumerable<double> rises) => TypicalRise(rises.ToArray().AsSpan());

    /// <summary>
    /// The standard deviation of the values other than those of a breakdown, beside some known scale.
    /// </summary>
    public static double Spread(IEnumerable<double> values, double scale)
    {
        var least = Quantile(values, 0);
        var most = least + BreakdownGap * (scale + TypicalRise(values.Select(value => value - least)));
        return Math.Sqrt(Moments.Of([.. values.Where(value => value <= most)]).Variance);
    }

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    /// <summary>The same, but of two middle values the lower, so that half may be huge.</summary>
    public static double LowMedian(IEnumerable<double> values) =>
        Sorted(values) is [_, ..] sorted ? sorted[(sorted.Length - 1) / 2] : double.NaN;

    private static double[] Sorted(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        return sorted;
    }

    private static double OfSorted(ReadOnlySpan<double> sorted, double share)
    {
        var place = share * (sorted.Length - 1);
        var (below, above) = (sorted[(int)place], sorted[(int)Math.Ceiling(place)]);
        return below + (place - (int)place) * (above - below);
    }
}
