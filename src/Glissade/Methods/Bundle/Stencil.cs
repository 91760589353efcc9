namespace Glissade;

/// <summary>
/// Measures a plane by forward differences along a basis of the set's affine hull. Probe 0 is the anchor, probe j steps
/// along direction j, and the last steps back against them all, which checks the others.
/// </summary>
internal sealed class Stencil : Probes
{
    // The anchor moves inwards to make room for the stencil, if that takes no more than this share of the way.
    private const double MostInset = 1e-3;

    private readonly Run run;
    private readonly Domain domain;
    private readonly double[][] basis;
    private readonly double[] back, values;
    private readonly List<int> missing = [];
    private double[] anchor = [];
    private double step;
    private Placement placement;

    // Where a long step does not fit in the set, the steps are bent by projection.
    private Factorization? bent;
    private double[][] bentSteps = [];
    private bool isBent;

    public Stencil(Run run, double[][] basis)
    {
        (this.run, domain, this.basis) = (run, run.Domain, basis);
        values = new double[basis.Length + 2];
        back = new double[domain.Dimension];
        foreach (var direction in basis)
            Vec.Move(back, -1 / Math.Sqrt(basis.Length), direction, back);
    }

    public override Placement Placement => placement;

    /// <summary>Whether every probe has given a number.</summary>
    public bool IsComplete => missing.Count == 0;

    /// <summary>An orthonormal basis of the directions of the hull, as close to the axes as the hull allows.</summary>
    public static double[][] BasisOf(Domain domain)
    {
        var basis = new Factorization(domain.Dimension, domain.Freedom);
        var axis = new double[domain.Dimension];
        for (var i = 0; i < axis.Length && !basis.IsFull; i++)
        {
            Array.Clear(axis);
            axis[i] = 1;
            domain.KeepInHull(axis);
            basis.TryAppend(axis, leastDistance: 1e-4);
        }
        return [.. basis.Basis];
    }

    /// <summary>Sets up near a point: a random nudge away, since the point itself is likely to lie on a kink.</summary>
    public void Place(ReadOnlySpan<double> point, double nudge, double length, RandomKey random)
    {
        (anchor, step) = (new double[point.Length], length);
        random.FillGaussian(anchor);
        domain.KeepInHull(anchor);
        Vec.Move(point, nudge / Vec.Norm(anchor), anchor, anchor);
        domain.Project(anchor, anchor);

        var inset = domain.Depth(anchor) > step ? 0 : step / domain.InnerRadius;
        if (inset <= MostInset)
            Vec.Blend(anchor, domain.Center, inset, anchor);
        isBent = inset > MostInset && !run.Options.DefinedOutside;
        placement = inset > MostInset && !isBent ? Placement.InHull : Placement.Inside;
        if (isBent)
            Bend(random[0]);

        missing.Clear();
        missing.AddRange(Enumerable.Range(0, isBent ? bent!.Count + 1 : values.Length));
        Count = missing.Count;
    }

    /// <summary>Keeps the values that have come back, and asks again for those that failed.</summary>
    public void Collect()
    {
        for (var i = 0; i < Count; i++)
            values[missing[i]] = Values[i];
        missing.RemoveAll(probe => !double.IsNaN(values[probe]));
        Count = missing.Count;
    }

    public Cut Plane(Resolution resolution)
    {
        var slopes = new double[isBent ? bent!.Count : basis.Length];
        resolution.Observe(values.AsSpan(0, slopes.Length + 1));
        for (var j = 0; j < slopes.Length; j++)
            slopes[j] = (values[j + 1] - values[0]) / step;
        if (isBent)
            bent!.SolveTransposed(slopes);
        var normal = new double[anchor.Length];
        for (var j = 0; j < slopes.Length; j++)
            Vec.Move(normal, slopes[j], isBent ? bent![j] : basis[j], normal);

        // For a convex objective no forward slope is below that of a subgradient g, and the backward one is at least
        // −Σgⱼ/√n. So this sum is at least the total of the slopes' errors, be they from curvature or from a kink.
        var root = Math.Sqrt(slopes.Length);
        var mismatch = isBent ? 0 : slopes.Sum() + root * (values[^1] - values[0]) / step;
        var doubt = 2 * resolution.Noise * (slopes.Length + 2 * root) / step;
        return new(anchor, values[0], normal, isPlane: true)
        {
            Error = isBent ? 1 * resolution.Noise * root / step : Math.Abs(mismatch),
            WorstError = isBent ? double.PositiveInfinity : mismatch < -100 * doubt ? mismatch : Math.Abs(mismatch) + doubt,
        };
    }

    public override void WritePoint(int index, Span<double> point)
    {
        var probe = missing[index] - 1;
        if (probe < 0)
            anchor.CopyTo(point);
        else
            Vec.Move(anchor, step, isBent ? bentSteps[probe] : probe < basis.Length ? basis[probe] : back, point);
    }

    public override int Seed(int index) => 0;

    /// <summary>Aims each step at right angles to those before, in whichever sense the set lets it go further.</summary>
    private void Bend(RandomKey random)
    {
        bent ??= new Factorization(anchor.Length, basis.Length);
        if (bentSteps.Length == 0)
            bentSteps = [.. basis.Select(direction => new double[direction.Length])];
        double[] aim = new double[anchor.Length], other = new double[anchor.Length];
        bent.Clear();
        for (var j = 0; j < 2 * basis.Length && !bent.IsFull; j++)
        {
            if (j < basis.Length)
                basis[j].CopyTo(aim);
            else
                random[j].FillGaussian(aim);
            domain.KeepInHull(aim);
            bent.Orthogonalize(aim);
            if (Vec.Norm(aim) is not (> 0.01 and var norm))
                continue;
            var taken = bentSteps[bent.Count];
            if (Reach(aim, step / norm, taken) < 0.7 * Reach(aim, -step / norm, other))
                other.CopyTo(taken);
            bent.TryAppend(taken, leastDistance: 1e-3);
        }
    }

    private double Reach(ReadOnlySpan<double> aim, double length, Span<double> taken)
    {
        Vec.Move(anchor, length, aim, taken);
        domain.Project(taken, taken);
        Vec.Subtract(taken, anchor, taken);
        Vec.Scale(taken, 1 / step, taken);
        return Math.Abs(Vec.Dot(taken, aim));
    }
}
