using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// A huge value, such as 1e9, that a model gives wherever it breaks down. It is known by coming back at another point,
/// and says no more than a failed call does.
/// </summary>
internal sealed class Sentinel(SolverContext context)
{
    // It lies above the start's value by so many times the size of that value, or of the gain if that is more.
    private const double LeastRise = 1000;

    // Noise may be added to it, so it comes back to within this share.
    private const double Tolerance = 1e-5;

    // A steep objective may be symmetric about the start, so the two points differ in distance from it by this share.
    private const double LeastDifference = 0.01;

    private (double Distance, double Value) latest = (0, double.NaN);
    private double value = double.NaN, least = double.PositiveInfinity;

    /// <summary>Whether it comes by chance, and not from a region. It is then a loss like any other.</summary>
    public bool IsChance { get; set; }

    public bool Matches(double other) => !IsChance && IsClose(other, value);

    /// <summary>Looks for it in a batch that has been answered, and turns it into NaN there.</summary>
    public void Mask(Probes probes)
    {
        for (var i = 0; i < probes.ArchivedCount && double.IsNaN(value); i++)
            Observe(probes, i);
        for (var i = 0; i < probes.Count && !double.IsNaN(value); i++)
            probes.Values[i] = Matches(probes.Values[i]) ? double.NaN : probes.Values[i];
    }

    private void Observe(Probes probes, int index)
    {
        var (seen, start) = (probes.Values[index], context.StartValue);
        least = double.MinNumber(least, seen);
        var size = Math.Max(Math.Abs(start), start - least);
        if (!(size > 0 && seen - start > LeastRise * size))
            return;
        var distance = Vec.Distance(probes.Point(index, context.Domain.Dimension), context.Start);
        if (IsClose(seen, latest.Value) && Math.Abs(distance - latest.Distance) > LeastDifference * distance)
            value = seen;
        latest = (distance, seen);
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= Tolerance * Math.Abs(b);
}
