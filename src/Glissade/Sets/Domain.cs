using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade.Sets;

/// <summary>
/// A set as one run sees it: in coordinates where variables have comparable ranges, with everything a method needs
/// to know about its shape. The widest variable keeps its units, and narrow ones are stretched. Only the members that
/// say so may be called from several threads.
/// </summary>
internal sealed class Domain(ConvexSet set)
{
    // By what share a start may be off: shares typed to two digits, such as 0.33, miss their total by this much.
    private const double RoundingOfSums = 1.001e-2, RoundingOfVariables = 1e-3;

    // A stencil up to this share of the inner radius is moved into the set, which shifts it by about that share.
    private const double LargestStencil = 1e-3;

    private readonly Shape shape = set.CreateShape();

    public int Dimension => set.Dimension;

    /// <summary>The dimension of the set's affine hull.</summary>
    public int AffineDimension => shape.AffineDimension;

    /// <summary>A point deep inside the set.</summary>
    public ReadOnlySpan<double> Center => shape.Center;

    /// <summary>A ball of this radius about the centre, within the affine hull, lies in the set.</summary>
    public double InnerRadius => shape.InnerRadius;

    /// <summary>The least value of each coordinate over the set.</summary>
    public ReadOnlySpan<double> Lower => shape.Bounds.Lower;

    /// <summary>The greatest value of each coordinate over the set.</summary>
    public ReadOnlySpan<double> Upper => shape.Bounds.Upper;

    /// <summary>Whether <see cref="Project"/> has a direct formula, and needs no linear minimisation.</summary>
    public bool HasCheapProjection => shape.HasCheapProjection;

    public long LinearMinimizations => shape.LinearMinimizations;

    /// <summary>The diameter in the 1-norm or the 2-norm, or a bound on it from above.</summary>
    public double Diameter(int norm = 2) => shape.Diameter(norm);

    /// <summary>The two spans must not overlap.</summary>
    public void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex) =>
        shape.MinimizeLinear(direction, vertex);

    /// <summary>
    /// A point u of the set, near the given one, with ⟨u − point, u − v⟩ ≤ tolerance for every v of the set; by
    /// default the nearest to rounding. False if the cap on steps came first. The two spans may be the same.
    /// </summary>
    public bool Project(ReadOnlySpan<double> point, Span<double> nearest, double tolerance = 0) =>
        shape.Project(point, weights: [], nearest, tolerance);

    /// <summary>
    /// The point u of the set with the least Σ (uᵢ − pointᵢ)² / weightsᵢ, for positive weights. False, with nothing
    /// written, for a set that has no formula for it. The first and last spans may be the same.
    /// </summary>
    public bool TryProject(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest) =>
        shape.TakesWeights && shape.Project(point, weights, nearest, tolerance: 0);

    /// <summary>Removes from a direction all that leaves the affine hull. Any thread may call it.</summary>
    public void KeepInHull(Span<double> direction)
    {
        shape.KeepInHull(direction);

        // Little of a random direction may lie in a small hull, and then the rounding that is left is large beside it.
        if (AffineDimension < Math.Min(Dimension, 8))
            shape.KeepInHull(direction);
    }

    /// <summary>An orthonormal basis of the directions of the hull, as close to the axes as the hull allows.</summary>
    public double[][] HullBasis()
    {
        var basis = new Factorization(Dimension, AffineDimension);
        var axis = new double[Dimension];
        for (var i = 0; i < axis.Length && !basis.IsFull; i++)
        {
            Array.Clear(axis);
            axis[i] = 1;
            KeepInHull(axis);
            basis.TryAppend(axis, leastDistance: 1e-4);
        }
        return [.. basis.Basis];
    }

    /// <summary>
    /// For a point of the affine hull, the radius of a ball about it that lies in the set, within the hull. It is
    /// zero or less outside the set, and wherever the set has no cheap way to tell.
    /// </summary>
    public double Depth(ReadOnlySpan<double> point) => AffineDimension == 0 ? 0 : shape.Depth(point);

    /// <summary>
    /// For a point of the affine hull, its distance past the listed face that it breaks most, whose outward normal of
    /// length 1 is written. Zero, with a normal of no meaning, if it breaks none or the set lists none.
    /// </summary>
    public double WorstViolation(ReadOnlySpan<double> point, Span<double> normal) => shape.WorstViolation(point, normal);

    /// <summary>
    /// Moves a point of the set towards the centre until a ball of some radius fits about it, but no farther than is
    /// allowed. Returns the radius that does fit. Probes about a moved point stay symmetric, so no slope is biased.
    /// </summary>
    public double ShiftInward(Span<double> point, double radius, double farthest = double.PositiveInfinity)
    {
        var (depth, inner) = (Math.Max(Depth(point), 0), InnerRadius);
        if (depth >= Math.Min(radius, inner))
            return Math.Min(radius, depth);

        // Depth is concave, so it is at least linear on the way to the centre.
        var needed = Math.Min((radius - depth) / (inner - depth), 1);
        var share = Math.Min(needed, farthest / Vec.Distance(point, Center));
        Vec.Blend(point, Center, share, point);
        return depth + share * (inner - depth);
    }

    /// <summary>
    /// Makes room for a stencil about a point. False, with the point as it was, if that would move it noticeably.
    /// </summary>
    public bool TryFitStencil(Span<double> point, double radius)
    {
        if (radius > LargestStencil * InnerRadius)
            return Depth(point) > radius;
        ShiftInward(point, 1.001 * radius);
        return true;
    }

    /// <summary>A point some share of the way from a given one to a random point well inside the set.</summary>
    public double[] RandomPoint(ReadOnlySpan<double> from, double share, RandomKey random)
    {
        double[] direction = new double[Dimension], point = new double[Dimension];
        random.FillGaussian(direction);
        MinimizeLinear(direction, point);
        Vec.Blend(point, Center, 0.25, point);
        Vec.Blend(from, point, share, point);
        return point;
    }

    /// <summary>A user's start in these coordinates: repaired if it is off by rounding, refused if by more.</summary>
    public double[] AcceptStart(double[] start, Action<string> note)
    {
        const string Name = nameof(OptimizerOptions.Start);
        if (start.Length != Dimension)
            throw Numbers.Refusal(Name, $"The start has {start.Length} numbers, but must have {Dimension}.");
        if (Array.FindIndex(start, value => !double.IsFinite(value)) is >= 0 and var index)
            throw Numbers.Refusal(Name, $"The start is {start[index]} for variable {index + 1}, but must be finite.");

        Limit? worst = null;
        foreach (var limit in set.LimitsAt(start, orDistance: true))
        {
            if (limit.Excess > (limit.Variable is null ? RoundingOfSums : RoundingOfVariables))
                throw Numbers.Refusal(Name, $"The start is outside the set: {limit.DescribeViolation()}.");
            if (limit.Excess > (worst?.Excess ?? 1e-13))
                worst = limit;
        }
        if (worst is { Excess: > 1e-10 } broken)
            note($"The start was moved into the set: {broken.DescribeViolation()}.");

        FromUser(start);
        if (worst is not null)
            Project(start, start);
        shape.Bounds.Clamp(start, start);
        return start;
    }

    /// <summary>Converts a point to the user's units, in place. Any thread may call it.</summary>
    public void ToUser(Span<double> point, bool holdBounds)
    {
        if (holdBounds)
            shape.Bounds.Clamp(point, point);
        else
            shape.Bounds.RestorePinned(point);
        shape.Bounds.ToUser(point);
    }

    /// <summary>Converts a point from the user's units, in place. Any thread may call it.</summary>
    public void FromUser(Span<double> point) => shape.Bounds.FromUser(point);

    /// <summary>Converts a gradient from the user's units, in place. Any thread may call it.</summary>
    public void GradientFromUser(Span<double> gradient) => shape.Bounds.ToUser(gradient);
}
