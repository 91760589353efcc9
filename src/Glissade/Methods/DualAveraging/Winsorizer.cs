using Glissade.Numerics;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// Keeps one wild value out of sums that would remember it for ever. The limit is many times the usual spread, and
/// widens as the run goes on, so that a rare loss which is part of the mean comes to count.
/// </summary>
internal sealed class Winsorizer
{
    // The limit at iteration k is this multiple of k^¼ usual spreads, which follow about the last ten iterations.
    private const double Multiple = 2, Memory = 0.9;

    private double spread, lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
    private long k;

    /// <summary>Pulls the values of one scenario in towards their middle.</summary>
    /// <param name="values">Those at the probes.</param>
    /// <param name="inner">Those between the probes, which may well be far lower.</param>
    public void Apply(Span<double> values, Span<double> inner)
    {
        Span<double> sorted = stackalloc double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        sorted = sorted[sorted.Count(double.NaN)..];
        if (sorted.IsEmpty)
            return;

        // The lower median, since it is high values that are wild.
        var (low, middle) = (sorted[0], sorted[(sorted.Length - 1) / 2]);
        if (spread == 0)
            spread = Statistics.TypicalRise(sorted.ToArray().Select(value => value - low));
        var (limit, sum) = (Multiple * Math.Pow(++k, 0.25) * spread, 0.0);
        middle = middle - low > Statistics.BreakdownGap * spread ? low : middle;
        foreach (ref var value in values)
        {
            value = Math.Clamp(value, middle - limit, middle + limit);
            sum += double.IsNaN(value) ? 0 : Math.Abs(value - middle);
        }
        foreach (ref var value in inner)
            value = Math.Min(value, middle + limit);
        spread = double.Lerp(sum / sorted.Length, spread, Memory);
    }

    /// <summary>Whether the value at an iterate is so huge that the objective has in effect failed there.</summary>
    public bool IsBreakdown(double value, double atStart)
    {
        (lowest, highest) = (Math.Min(lowest, atStart), Math.Max(highest, atStart));
        if (highest > lowest && value - highest > Statistics.BreakdownGap * Math.Max(highest - lowest, spread))
            return true;
        (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        return false;
    }
}
