using static System.FormattableString;

namespace Glissade.Polytopes;

/// <summary>The points that meet bounds and any linear constraints. If it is unbounded, a run needs a start.</summary>
public sealed class Polytope : ConvexSet
{
    private const double Infinity = double.PositiveInfinity;

    // What a projection leaves, as a share of the sizes of the variables.
    private const double Rounding = 1e-9;

    private readonly double[] lower, upper, member;
    private readonly double[]? scales;
    private readonly Extent[] extents;
    private readonly LinearConstraint[] constraints;

    /// <summary>A polytope with the same bounds on every variable.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    /// <param name="constraints">Each with one coefficient for each variable. Messages number them from 1.</param>
    /// <exception cref="ArgumentException">The set is empty. The message says why.</exception>
    public Polytope(int dimension, double lower, double upper, params IEnumerable<LinearConstraint> constraints)
        : this(Repeat(lower, dimension), Repeat(upper, dimension), constraints) { }

    /// <summary>A polytope with bounds for each variable.</summary>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    /// <param name="constraints">Each with one coefficient for each variable. Messages number them from 1.</param>
    /// <exception cref="ArgumentException">The set is empty. The message says why.</exception>
    public Polytope(
        ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, params IEnumerable<LinearConstraint> constraints)
        : base(lower.Length)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        this.constraints = [.. constraints];
        this.lower = Array.ConvertAll(lower.ToArray(), bound => bound <= -Diagnosis.LargestBound ? -Infinity : bound);
        this.upper = Array.ConvertAll(upper.ToArray(), bound => bound >= Diagnosis.LargestBound ? Infinity : bound);
        Diagnosis.CheckArguments(this.lower, this.upper, this.constraints);
        (extents, member) = ExtentFinder.Find(this.lower, this.upper, this.constraints);
        scales = IsOpen ? null : Array.ConvertAll(this.constraints, constraint => Scale(constraint, extents));
    }

    /// <inheritdoc/>
    protected override IReadOnlyList<LinearConstraint> Faces => constraints;

    private bool IsOpen => extents.Any(extent => extent.IsOpen);

    /// <inheritdoc/>
    /// <remarks>Each call solves a linear program from nothing. A run keeps one solver, and starts it warm.</remarks>
    /// <exception cref="InvalidOperationException">The polytope is unbounded in that direction.</exception>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(direction.Length, Dimension);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vertex.Length, Dimension);
        new LinearProgram(lower, upper, constraints, IsOpen ? null : extents).Minimize(direction, vertex);
    }

    /// <inheritdoc/>
    protected override bool TryGetBounds(Span<double> lower, Span<double> upper)
    {
        for (var i = 0; i < Dimension; i++)
            (lower[i], upper[i]) = extents[i];
        return true;
    }

    /// <inheritdoc/>
    protected override LinearMinimizer CreateMinimizer() =>
        new LinearProgram(lower, upper, constraints, extents).Minimize;

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        for (var i = 0; i < Dimension; i++)
            yield return Limit.OfVariable(i, point.Span[i], lower[i], upper[i], extents[i].Range);

        // An open variable has no range to measure by, so its size at the point stands in.
        Extent[] sizes = scales is null
            ? [.. extents.Select((extent, i) => extent.IsOpen ? new(0, 1 + Math.Abs(point.Span[i])) : extent)]
            : extents;
        foreach (var (index, constraint) in constraints.Index())
        {
            var (name, scale) = (Invariant($"constraint {index + 1}"), scales?[index] ?? Scale(constraint, sizes));
            yield return new(name, constraint.ValueAt(point.Span), constraint.Lower, constraint.Upper, scale);
        }
    }

    /// <inheritdoc/>
    protected override ConvexSet? Truncate(ReadOnlySpan<double> center, ReadOnlySpan<double> reach)
    {
        // The nearest point to a start that is outside is no farther from it than any other point of the set.
        var gap = Holds(center, reach) ? 0 : member.Zip([.. center], (a, b) => Math.Abs(a - b)).Sum();
        double[] least = [.. lower], most = [.. upper];
        for (var i = 0; i < Dimension; i++)
        {
            var distance = reach[i] + gap;
            if (center[i] - extents[i].Least > distance)
                least[i] = center[i] - distance;
            if (extents[i].Most - center[i] > distance)
                most[i] = center[i] + distance;
        }
        return least.SequenceEqual(lower) && most.SequenceEqual(upper) ? null : new Polytope(least, most, constraints);
    }

    /// <summary>Whether a point is in the set but for the rounding of numbers of these sizes.</summary>
    private bool Holds(ReadOnlySpan<double> point, ReadOnlySpan<double> sizes)
    {
        for (var i = 0; i < Dimension; i++)
        {
            if (Math.Max(lower[i] - point[i], point[i] - upper[i]) > Rounding * sizes[i])
                return false;
        }
        foreach (var row in constraints)
        {
            var (value, size) = (row.ValueAt(point), 0.0);
            for (var i = 0; i < Dimension; i++)
                size += Math.Abs(row.Coefficients[i]) * sizes[i];
            if (Math.Max(row.Lower - value, value - row.Upper) > Rounding * size)
                return false;
        }
        return true;
    }

    private static double[] Repeat(double value, int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        return [.. Enumerable.Repeat(value, dimension)];
    }

    /// <summary>The most that one variable can change a constraint's value or, if none can, its largest term.</summary>
    private static double Scale(LinearConstraint constraint, Extent[] extents)
    {
        double Largest(Func<Extent, double> change) =>
            extents.Select((extent, i) => change(extent) * Math.Abs(constraint.Coefficients[i])).Max();

        double[] sizes = [Largest(extent => extent.Range), Largest(extent => Math.Abs(extent.Least)), Largest(_ => 1)];
        return sizes.FirstOrDefault(size => size > 0, 1);
    }
}
