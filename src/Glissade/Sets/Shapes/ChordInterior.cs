using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>
/// Finds a set's interior by linear minimisation alone. It takes the chord between the set's extremes along a random
/// direction, orthogonal to all chords so far, until the set is flat that way: the chords span the affine hull. A
/// weighted average of one point from each chord is in the set, and those averages fill a parallelepiped, whose middle
/// and largest ball are the centre and the inner radius.
/// </summary>
internal static class ChordInterior
{
    // The numbers that the basis of the hull may hold.
    private const int Capacity = 1 << 24;

    // A set's geometry is the same whatever the seed of the run.
    private static readonly RandomKey Random = new(0);

    public static Interior Find(LinearMinimizer minimize, Bounds bounds)
    {
        var chords = new Factorization(bounds.Dimension, Math.Min(bounds.Free, Capacity / bounds.Dimension + 1));
        var middles = FindChords(minimize, bounds, chords);

        // Chord j, with weight w, keeps two faces of the parallelepiped w / ‖row j of R⁻¹‖ apart. Make those equal.
        var weights = chords.InverseRowNorms();
        var center = middles[0];
        for (var (j, sum) = (0, 0.0); j < chords.Count; j++)
            Vec.Blend(center, middles[j], weights[j] / (sum += weights[j]), center);
        bounds.Clamp(center, center);
        return new(bounds, HullBasis.Along(chords, bounds), center, chords.Count > 0 ? 1 / (2 * weights.Sum()) : 0);
    }

    public static ArgumentException TooLarge(string size) => new(
        $"The set is too large to explore by linear minimisation: it has {size}. " +
        "Split it into a product of smaller sets.");

    /// <summary>
    /// Adds chords to the factorisation and returns their middles or, if there is none, the only point.
    /// </summary>
    private static List<double[]> FindChords(LinearMinimizer minimize, Bounds bounds, Factorization chords)
    {
        List<double[]> middles = [];
        double[] direction = new double[bounds.Dimension], low = [.. direction], high = [.. direction];
        var thinnest = Interior.Thinnest(bounds);
        for (var (attempt, misses) = (0, 0); chords.Count < bounds.Free && misses < 2; attempt++)
        {
            if (chords.IsFull)
                throw TooLarge($"{bounds.Dimension} variables, and so may have {chords.Count - 1} degrees of freedom");
            Random[attempt].FillGaussian(direction);
            bounds.ClearPinned(direction);
            chords.Orthogonalize(direction);
            minimize(direction, low);
            Vec.Scale(direction, -1, direction);
            minimize(direction, high);
            Vec.Subtract(high, low, direction);
            bounds.ClearPinned(direction);
            misses = chords.TryAppend(direction, thinnest) ? 0 : misses + 1;
            Vec.Blend(low, high, 0.5, low);
            if (misses == 0)
                middles.Add([.. low]);
        }
        return middles.Count > 0 ? middles : [bounds.Middle()];
    }
}
