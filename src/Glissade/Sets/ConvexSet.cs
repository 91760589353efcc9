namespace Glissade;

/// <summary>Finds a point of a set with the least inner product with a direction.</summary>
/// <param name="direction">Any finite vector, zero included.</param>
/// <param name="vertex">Receives the point. It does not overlap the direction.</param>
public delegate void LinearMinimizer(ReadOnlySpan<double> direction, Span<double> vertex);

/// <summary>
/// A closed, bounded convex set. To define your own, derive from it and minimise a linear function over the set:
/// everything else can be found through that. A set never changes, so runs and threads can share it.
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
    /// <param name="vertex">Receives the point. It must not overlap the direction.</param>
    public abstract void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex);

    /// <summary>Whether a point is in the set.</summary>
    /// <param name="point">The point.</param>
    /// <param name="tolerance">How far outside still counts, as a share of the set's extent.</param>
    public bool Contains(ReadOnlySpan<double> point, double tolerance = 1e-9)
    {
        Require.That(point.Length == Dimension, point.Length, "the set's dimension");
        Require.That(tolerance >= 0, tolerance, "at least 0");
        return Numbers.AreFinite(point) && LimitsAt(point.ToArray()).All(limit => limit.Excess <= tolerance);
    }

    /// <summary>The limits that a point of the set rests on, equalities included.</summary>
    /// <param name="point">The point.</param>
    /// <param name="tolerance">How near counts as resting on a limit, as a share of its scale.</param>
    public IReadOnlyList<Limit> BindingLimits(ReadOnlySpan<double> point, double tolerance = 1e-6)
    {
        Require.That(point.Length == Dimension, point.Length, "the set's dimension");
        Require.That(tolerance >= 0, tolerance, "at least 0");
        return [.. Limits(point.ToArray()).Where(limit => limit.Excess >= -tolerance)];
    }

    /// <summary>
    /// Optional: all the conditions that define the set, measured at a point. They make <see cref="Contains"/> quick,
    /// and let messages name what a start breaks and what an answer rests on.
    /// </summary>
    /// <param name="point">Any finite point, in the set or not.</param>
    protected virtual IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) => [];

    /// <summary>The set's own limits or, if it names none, the distance to it.</summary>
    internal IEnumerable<Limit> LimitsAt(double[] point) => Limits(point);

    /// <summary>The geometry that one run works with.</summary>
    internal virtual Shape CreateShape() => throw new NotSupportedException();
}
