using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>
/// The geometry of a set that has no formulas for it, found once through its linear minimisation. Its extremes along
/// the axes give the bounds. Its interior comes from its faces if it lists them, and otherwise from chords.
/// </summary>
internal sealed class OracleGeometry
{
    // The variables whose bounds are worth looking for.
    private const int MostVariables = 1 << 15;

    private readonly Interior interior;

    /// <param name="minimize">In the user's units.</param>
    /// <param name="dimension">The length of a point.</param>
    /// <param name="known">The bounds in the user's units, if they need not be looked for.</param>
    /// <param name="faces">The constraints, if the set is a polytope that lists them.</param>
    public OracleGeometry(
        LinearMinimizer minimize, int dimension, Bounds? known, IReadOnlyList<LinearConstraint>? faces)
    {
        void Counted(ReadOnlySpan<double> direction, Span<double> vertex)
        {
            LinearMinimizations++;
            minimize(direction, vertex);
        }

        var bounds = PinAndStretch(known ?? FindBounds(Counted, dimension));
        var scaled = bounds.FromUser(Counted);
        interior = faces is null ? ChordInterior.Find(scaled, bounds) : FaceInterior.Find(scaled, bounds, faces);
        Width = FindWidth(scaled);
    }

    public Bounds Bounds => interior.Bounds;

    public int AffineDimension => interior.Hull.Dimension;

    public double[] Center => interior.Center;

    public double InnerRadius => interior.Radius;

    /// <summary>A bound on the diameter in the 1-norm.</summary>
    public double Width { get; }

    public long LinearMinimizations { get; private set; }

    public void KeepInHull(Span<double> direction) => interior.Hull.Project(direction);

    private static Bounds FindBounds(LinearMinimizer minimize, int dimension)
    {
        if (dimension > MostVariables)
            throw ChordInterior.TooLarge($"{dimension} variables, and may have {MostVariables}");
        double[] lower = new double[dimension], upper = [.. lower], axis = [.. lower], vertex = [.. lower];
        double Extreme(int i, double sign)
        {
            axis[i] = sign;
            minimize(axis, vertex);
            axis[i] = 0;
            return vertex[i];
        }

        for (var i = 0; i < dimension; i++)
            (lower[i], upper[i]) = (Extreme(i, 1), Extreme(i, -1));
        return new(lower, upper);
    }

    private static Bounds PinAndStretch(Bounds found)
    {
        for (var i = 0; i < found.Dimension; i++)
        {
            if (found.Range(i) < -1e-6 * Math.Max(Math.Abs(found.Lower[i]), found.Widest))
            {
                throw new InvalidOperationException(
                    $"The set's linear minimisation gave a larger variable {i + 1} when asked for its least value " +
                    "than for its greatest. It must minimise the inner product with the direction, not maximise it.");
            }
        }
        return Bounds.Stretched(found.Lower, found.Upper, rounding: 1e-13);
    }

    /// <summary>
    /// Twice the farthest that the set gets from the lowest corner of its box, where that distance is linear.
    /// </summary>
    private double FindWidth(LinearMinimizer minimize)
    {
        var farthest = new double[Bounds.Dimension];
        minimize(Numbers.Repeat(-1, Bounds.Dimension), farthest);
        Vec.Subtract(farthest, Bounds.Lower, farthest);
        return 2 * Vec.Norm1(farthest);
    }
}
