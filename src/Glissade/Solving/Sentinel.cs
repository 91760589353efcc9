using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// A huge value, such as 1e9, that a model gives wherever it breaks down. It is known by coming back at another point,
/// and says no more than a failed call does.
/// </summary>
internal sealed class Sentinel
{
    // It lies above the start's value by so many times the size of that value, or of the gain if that is more.
    private const double LeastRise = 1000;

    // Noise may be added to it, so it comes back to within this share.
    private const double Tolerance = 1e-5;

    // A steep objective may be symmetric about the start, so the two points differ in distance from it by this share.
    private const double LeastDifference = 0.01;

    private (double Distance, double Value) latest = (0, double.NaN);
    private double least = double.PositiveInfinity;

    /// <summary>NaN until one has been seen.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Whether it comes by chance, and not from a region. It is then a loss like any other.</summary>
    public bool IsChance { get; set; }

    public bool Matches(double value) => !IsChance && IsClose(value, Value);

    /// <summary>Looks for it in a batch that has been answered, and turns it into NaN there.</summary>
    public void Mask(Probes probes, double[] start, double startValue)
    {
        for (var i = 0; i < probes.RecordedCount && double.IsNaN(Value); i++)
        {
            var seen = probes.Values[i];
            least = double.MinNumber(least, seen);
            if (Math.Max(Math.Abs(startValue), startValue - least) is > 0 and var size
                && seen - startValue > LeastRise * size)
                Observe(Vec.Distance(probes.Point(i, start.Length), start), seen);
        }
        for (var i = 0; i < probes.Count && !double.IsNaN(Value); i++)
            probes.Values[i] = Matches(probes.Values[i]) ? double.NaN : probes.Values[i];
    }

    /// <summary>Follows the values when they are multiplied by a power of two.</summary>
    public void Rescale(int shift) => (Value, least) = (Numbers.Shift(Value, shift), double.PositiveInfinity);

    private void Observe(double distance, double huge)
    {
        if (IsClose(huge, latest.Value) && Math.Abs(distance - latest.Distance) > LeastDifference * distance)
            Value = huge;
        latest = (distance, huge);
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= Tolerance * Math.Abs(b);
}
