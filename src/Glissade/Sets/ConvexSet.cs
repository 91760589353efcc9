namespace Glissade;

/// <summary>
/// A closed, bounded convex set. To define your own, derive from it and minimise a linear function over the set:
/// everything else can be found through that.
/// </summary>
public abstract class ConvexSet
{
    /// <summary>Starts a set of points with this many coordinates.</summary>
    /// <param name="dimension">The length of a point.</param>
    protected ConvexSet(int dimension)
    {
        Require.That(dimension >= 1, dimension, "at least 1");
        Dimension = dimension;
    }

    /// <summary>The length of a point.</summary>
    public int Dimension { get; }

    /// <summary>Finds a point of the set with the least inner product with a direction.</summary>
    /// <param name="direction">Any finite vector, zero included.</param>
    /// <param name="vertex">Receives the point.</param>
    public abstract void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex);
}
