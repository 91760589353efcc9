namespace Glissade.Polytopes;

/// <summary>The least and the greatest value that a variable takes over a polytope.</summary>
internal readonly record struct Extent(double Least, double Most)
{
    // What a solver's cancellation leaves, as a share of the terms that cancel.
    private const double Rounding = 1e-13;

    public static Extent Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public double Range => Most - Least;

    public bool IsOpen => double.IsInfinity(Range);

    private double Size => Math.Max(Math.Abs(Least), Math.Abs(Most));

    public static Extent Between(double one, double other) => new(Math.Min(one, other), Math.Max(one, other));

    /// <summary>The end that minimises sign · x.</summary>
    public double End(int sign) => sign > 0 ? Least : Most;

    public Extent Include(double value) => new(Math.Min(Least, value), Math.Max(Most, value));

    public Extent Intersect(Extent other) => new(Math.Max(Least, other.Least), Math.Min(Most, other.Most));

    /// <summary>
    /// Closes the ranges that are only rounding, which a run would stretch like any narrow one. Being small is no sign
    /// of that, since farads stand beside ohms. A real range is one that its bounds or a constraint can tell from zero.
    /// </summary>
    public static Extent[] Pin(Extent[] found, double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        // A size is real if it comes from a bound or a right-hand side, or from other sizes that do.
        double[] sizes =
            [.. found.Select((extent, i) => extent.Size > Bound(lower[i], upper[i]) / 2 ? extent.Size : 0)];
        double[] masses = [];
        bool Matters(int i, double amount) => constraints.Index().Any(row =>
            masses[row.Index] > 0 && Math.Abs(row.Item.Coefficients[i]) * amount > Rounding * masses[row.Index]);

        for (var isGrowing = true; isGrowing;)
        {
            masses = Array.ConvertAll(constraints, row => Mass(row, found, sizes));
            isGrowing = false;
            for (var i = 0; i < sizes.Length; i++)
            {
                if (sizes[i] == 0 && Matters(i, found[i].Size))
                    (sizes[i], isGrowing) = (found[i].Size, true);
            }
        }

        bool IsReal(int i) => found[i].Range > 1e-6 * (upper[i] - lower[i]) || Matters(i, found[i].Range);
        double Held(int i) => sizes[i] > 0 ? found[i].Least : Math.Clamp(0, lower[i], upper[i]);
        return [.. found.Select((extent, i) => sizes[i] > 0 && IsReal(i) ? extent : new(Held(i), Held(i)))];
    }

    /// <summary>The smaller in size of two bounds, leaving out zero, which sets no scale.</summary>
    private static double Bound(double lower, double upper) => Math.Min(
        lower == 0 ? double.PositiveInfinity : Math.Abs(lower),
        upper == 0 ? double.PositiveInfinity : Math.Abs(upper));

    /// <summary>The size of the real terms of a constraint, and of its bound if the terms can reach it.</summary>
    private static double Mass(LinearConstraint row, Extent[] found, double[] sizes)
    {
        double Sum(IEnumerable<double> terms) => terms.Select((term, i) => Math.Abs(row.Coefficients[i]) * term).Sum();
        var bound = Bound(row.Lower, row.Upper);
        return Sum(sizes) + (bound / 2 < Sum(found.Select(extent => extent.Size)) ? bound : 0);
    }
}
