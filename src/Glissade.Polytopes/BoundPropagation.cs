namespace Glissade.Polytopes;

/// <summary>Cheap estimates of the variables' ranges, from outside and from inside, one constraint at a time.</summary>
internal static class BoundPropagation
{
    // Later passes seldom tighten much, and linear programs settle what is left.
    private const int Passes = 3;

    // The rounding of a sum, as a share of its terms' sizes. It is added to the slack, so that no point is cut off.
    private const double Rounding = 1e-14;

    /// <summary>A box around the polytope: no term can exceed what the least values of the others leave.</summary>
    public static Extent[] Enclose(double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        Extent[] box = [.. lower.Zip(upper, (least, most) => new Extent(least, most))];
        for (var pass = 0; pass < Passes; pass++)
        {
            foreach (var row in constraints)
            {
                Tighten(box, row.Coefficients, sign: 1, row.Upper);
                Tighten(box, row.Coefficients, sign: -1, -row.Lower);
            }
        }
        return box;
    }

    /// <summary>How far each variable can move from a point of the polytope while the others stay.</summary>
    public static Extent[] Reach(double[] point, double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        Extent[] reach = [.. lower.Zip(upper, (least, most) => new Extent(least, most))];
        foreach (var row in constraints)
        {
            var value = row.ValueAt(point);
            var (down, up) = (Math.Min(row.Lower - value, 0), Math.Max(row.Upper - value, 0));
            for (var i = 0; i < point.Length; i++)
            {
                if (row.Coefficients[i] is not 0 and var entry)
                    reach[i] = reach[i].Intersect(Extent.Between(point[i] + down / entry, point[i] + up / entry));
            }
        }
        return reach;
    }

    /// <summary>Applies sign · ⟨row, x⟩ ≤ limit.</summary>
    private static void Tighten(Extent[] box, ReadOnlySpan<double> row, int sign, double limit)
    {
        if (double.IsInfinity(limit))
            return;
        var (slack, size, unbounded) = (limit, Math.Abs(limit), 0);
        for (var i = 0; i < box.Length; i++)
        {
            if (LeastTerm(sign * row[i], box[i]) is var term && double.IsFinite(term))
                (slack, size) = (slack - term, size + Math.Abs(term));
            else
                unbounded++;
        }
        slack += Rounding * size;
        for (var i = 0; i < box.Length; i++)
        {
            var (entry, term) = (sign * row[i], LeastTerm(sign * row[i], box[i]));
            // Another term that can fall without limit leaves this one free.
            if (entry == 0 || unbounded > (double.IsFinite(term) ? 0 : 1))
                continue;
            var end = (slack + (double.IsFinite(term) ? term : 0)) / entry;
            box[i] = box[i].Intersect(Extent.Between(end, -entry * double.PositiveInfinity));
        }
    }

    private static double LeastTerm(double entry, Extent extent) =>
        entry == 0 ? 0 : entry * (entry > 0 ? extent.Least : extent.Most);
}
