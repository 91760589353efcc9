using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>Finds a point of a set with the least inner product with a direction.</summary>
/// <param name="direction">Any finite vector, zero included.</param>
/// <param name="vertex">Receives the point. It does not overlap the direction.</param>
public delegate void LinearMinimizer(ReadOnlySpan<double> direction, Span<double> vertex);

/// <summary>
/// A closed convex set. To define your own, derive from it and minimise a linear function over the set:
/// everything else can be found through that. A set never changes, so runs and threads can share it.
/// </summary>
public abstract class ConvexSet
{
    private OracleGeometry? geometry;

    /// <summary>Starts a set of points with this many coordinates.</summary>
    /// <param name="dimension">The length of a point.</param>
    protected ConvexSet(int dimension)
    {
        Require.That(dimension >= 1, dimension, "at least 1");
        Dimension = dimension;
    }

    /// <summary>The length of a point.</summary>
    public int Dimension { get; }

    /// <summary>A set known only by its linear minimisation.</summary>
    /// <param name="dimension">The length of a point.</param>
    /// <param name="minimize">Finds a point of the set with the least inner product with a direction.</param>
    public static ConvexSet FromLinearMinimizer(int dimension, LinearMinimizer minimize)
    {
        ArgumentNullException.ThrowIfNull(minimize);
        return new Lambda(dimension, minimize);
    }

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
        return Numbers.AreFinite(point)
            && LimitsAt(point.ToArray(), orDistance: true).All(limit => limit.Excess <= tolerance);
    }

    /// <summary>The limits that a point of the set rests on, equalities included.</summary>
    /// <param name="point">The point.</param>
    /// <param name="tolerance">How near counts as resting on a limit, as a share of its scale.</param>
    public IReadOnlyList<Limit> BindingLimits(ReadOnlySpan<double> point, double tolerance = 1e-6)
    {
        Require.That(point.Length == Dimension, point.Length, "the set's dimension");
        Require.That(tolerance >= 0, tolerance, "at least 0");
        return [.. LimitsAt(point.ToArray(), orDistance: false).Where(limit => limit.Excess >= -tolerance)];
    }

    /// <summary>
    /// Optional: all the conditions that define the set, measured at a point. They make <see cref="Contains"/> quick,
    /// and let messages name what a start breaks and what an answer rests on.
    /// </summary>
    /// <param name="point">Any finite point, in the set or not.</param>
    protected virtual IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) => [];

    /// <summary>
    /// Optional: if the set is a polytope, all its constraints other than bounds on single variables. With them it
    /// can be probed farther from a point, and projected onto more quickly.
    /// </summary>
    protected virtual IReadOnlyList<LinearConstraint>? Faces => null;

    /// <summary>
    /// Optional: a box around the set, which saves two linear minimisations a variable. The tighter it is, the better
    /// the variables are scaled. With <see cref="Faces"/>, it must hold to the bounds on single variables.
    /// </summary>
    /// <param name="lower">Receives, for each variable, a finite number that no point of the set is below.</param>
    /// <param name="upper">Receives one that no point is above.</param>
    /// <returns>False if no box is known.</returns>
    protected virtual bool TryGetBounds(Span<double> lower, Span<double> upper) => false;

    /// <summary>
    /// Optional: finds the nearest point of the set, if there is a quicker way than through linear minimisation.
    /// It is not used when variables differ so much in range that they have to be rescaled.
    /// </summary>
    /// <param name="point">Any finite point.</param>
    /// <param name="nearest">Receives the nearest point, by Euclidean distance. The two do not overlap.</param>
    /// <returns>False if there is no such way.</returns>
    protected virtual bool TryProject(ReadOnlySpan<double> point, Span<double> nearest) => false;

    /// <summary>
    /// Optional: a linear minimisation for one run, called by one thread at a time. Unlike
    /// <see cref="MinimizeLinear"/> it may keep scratch space and start from its last answer.
    /// </summary>
    protected virtual LinearMinimizer CreateMinimizer() => MinimizeLinear;

    /// <summary>
    /// Needed only by a set that is unbounded: the same set with a bound on each side of a variable that has none, and
    /// optionally on each that is out of reach. A run searches that, and asks for a larger one when its answer comes
    /// near those bounds.
    /// </summary>
    /// <param name="center">The start. If it is outside the set, the result must still hold some point.</param>
    /// <param name="reach">For each variable, how far from the centre its new bounds are to be.</param>
    /// <returns>Null if the set needs no new bound.</returns>
    protected virtual ConvexSet? Truncate(ReadOnlySpan<double> center, ReadOnlySpan<double> reach) => null;

    /// <summary>The sets that stand side by side in this one, in the order of their variables.</summary>
    internal virtual IEnumerable<ConvexSet> Parts => [this];

    internal ConvexSet? Truncated(ReadOnlySpan<double> center, ReadOnlySpan<double> reach) => Truncate(center, reach);

    /// <summary>A box around the set, which is infinite where the set is unbounded or does not say.</summary>
    internal (double[] Lower, double[] Upper) Extents()
    {
        double[] lower = new double[Dimension], upper = new double[Dimension];
        var first = 0;
        foreach (var part in Parts)
        {
            var own = first..(first += part.Dimension);
            if (part.TryGetBounds(lower.AsSpan(own), upper.AsSpan(own)))
                continue;
            lower.AsSpan(own).Fill(double.NegativeInfinity);
            upper.AsSpan(own).Fill(double.PositiveInfinity);
        }
        return (lower, upper);
    }

    /// <summary>The set's own limits or, if it names none and that is asked for, the distance to it.</summary>
    internal virtual IEnumerable<Limit> LimitsAt(ReadOnlyMemory<double> point, bool orDistance)
    {
        var limits = Limits(point);
        return orDistance && !limits.Any() ? [DistanceTo(point.Span)] : limits;
    }

    /// <summary>The geometry that one run works with.</summary>
    internal virtual Shape CreateShape()
    {
        // The survey has a minimiser of its own, so that a run is the same whether or not it is the first.
        geometry ??= new OracleGeometry(CreateFiniteMinimizer(), Dimension, KnownBounds(), Faces);
        return new OracleShape(CreateFiniteMinimizer(), geometry, Faces, TryProject);
    }

    private protected void RequireLengths(ReadOnlySpan<double> direction, ReadOnlySpan<double> vertex)
    {
        Require.That(direction.Length == Dimension, direction.Length, "the set's dimension");
        Require.That(vertex.Length == Dimension, vertex.Length, "the set's dimension");
    }

    private Bounds? KnownBounds()
    {
        double[] lower = new double[Dimension], upper = new double[Dimension];
        if (!TryGetBounds(lower, upper))
            return null;
        return Numbers.AreFinite(lower) && Numbers.AreFinite(upper) && lower.Zip(upper).All(x => x.First <= x.Second)
            ? new(lower, upper)
            : throw new InvalidOperationException("The set's bounds must be finite, and each pair in order.");
    }

    private Limit DistanceTo(ReadOnlySpan<double> point)
    {
        var shape = CreateShape();
        double[] from = [.. point], step = new double[Dimension];
        shape.Bounds.FromUser(from);
        shape.Project(from, weights: [], step, tolerance: 0);
        Vec.Subtract(step, from, step);
        var share = LpBall.Norm(step, 2) / Numbers.Scale(shape.Bounds.Widest, Numbers.Peak(shape.Center));
        shape.Bounds.ToUser(step);
        var distance = LpBall.Norm(step, 2);
        return new("the distance to the set", distance, 0, 0, Numbers.Scale(distance / share));
    }

    private LinearMinimizer CreateFiniteMinimizer()
    {
        var minimize = CreateMinimizer();
        return (direction, vertex) =>
        {
            vertex.Clear();
            minimize(direction, vertex);
            if (!Numbers.AreFinite(vertex))
            {
                throw new InvalidOperationException(
                    "The set's linear minimisation gave NaN or an infinity. It must give a finite point for every " +
                    "direction, also one with zeros or negative entries, so the set must be bounded.");
            }
        };
    }

    private sealed class Lambda(int dimension, LinearMinimizer minimize) : ConvexSet(dimension)
    {
        public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex) =>
            minimize(direction, vertex);
    }
}
