using Glissade.Cuts;
using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Measures a plane by forward differences along a basis of the set's affine hull. Probe 0 is the anchor, probe j steps
/// along direction j, and the last steps back against them all, which checks the others.
/// </summary>
internal sealed class Stencil : Probes
{
    private readonly SolverContext context;
    private readonly Domain domain;
    private readonly HiddenConstraints constraints;
    private readonly Resolution resolution;
    private readonly ProjectedSteps projected;
    private readonly double[] back, values;
    private readonly List<int> missing = [];
    private double[] anchor = [];
    private double step;
    private Placement placement;
    private bool isProjected;

    public Stencil(SolverContext context, HiddenConstraints constraints, Resolution resolution)
    {
        (this.context, domain, this.constraints, this.resolution) = (context, context.Domain, constraints, resolution);
        Basis = BasisOf(domain);
        (projected, BoundarySingularity) = (new(domain, Basis), new(domain));
        values = new double[Basis.Length + 2];
        back = new double[domain.Dimension];
        foreach (var direction in Basis)
            Vec.Move(back, -1 / Math.Sqrt(Basis.Length), direction, back);
    }

    /// <summary>An orthonormal basis of the directions of the hull, as close to the axes as the hull allows.</summary>
    public double[][] Basis { get; }

    public BoundarySingularity BoundarySingularity { get; }

    /// <summary>The plane that was measured last; null if the objective kept failing, or its slope overflows.</summary>
    public Cut? Plane { get; private set; }

    public override Placement Placement => placement;

    /// <summary>Measures a random nudge away from a point, since the point itself is likely to lie on a kink.</summary>
    public IEnumerable<Probes> Measure(double[] point, double reach, double interval, RandomKey random)
    {
        Place(point, reach, interval, random);
        missing.Clear();
        missing.AddRange(Enumerable.Range(0, isProjected ? projected.Count + 1 : values.Length));

        // Probes that failed are asked for again while that seems to help. If all failed, it is the place.
        var (all, fruitless) = (missing.Count, 0);
        while (missing.Count > 0 && fruitless < (missing.Count == all ? 1 : 4))
        {
            Count = missing.Count;
            yield return this;
            for (var i = 0; i < Count; i++)
                values[missing[i]] = Values[i];
            fruitless = missing.RemoveAll(probe => !double.IsNaN(values[probe])) > 0 ? 0 : fruitless + 1;
        }
        Plane = missing.Count > 0 ? null : isProjected ? ProjectedPlane() : StraightPlane();
        if (Plane is not null && !double.IsFinite(Vec.Norm(Plane.Normal)))
            Plane = null;
    }

    public override void WritePoint(int index, Span<double> point)
    {
        var probe = missing[index] - 1;
        if (probe < 0)
            anchor.CopyTo(point);
        else
            Vec.Move(anchor, step, isProjected ? projected[probe] : probe < Basis.Length ? Basis[probe] : back, point);
    }

    public override int Seed(int index) => 0;

    private static double[][] BasisOf(Domain domain)
    {
        var basis = new Factorization(domain.Dimension, domain.AffineDimension);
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

    private void Place(ReadOnlySpan<double> point, double reach, double interval, RandomKey random)
    {
        // Far enough to leave a kink behind, and near enough to be the same place for the step.
        var nudge = Math.Min(0.3 * Math.Sqrt(interval * reach), 0.02 * reach);
        (anchor, step) = (new double[point.Length], interval);
        random.FillGaussian(anchor);
        domain.KeepInHull(anchor);
        Vec.Move(point, nudge / Vec.Norm(anchor), anchor, anchor);
        constraints.Project(anchor, clearance: 2 * step);

        BoundarySingularity.Avoid(anchor, reach, step);

        var hasRoom = Room.TryMake(domain, anchor, step);
        isProjected = !hasRoom && !context.Options.DefinedOutside;
        placement = hasRoom || isProjected ? Placement.Inside : Placement.InHull;
        if (isProjected)
            projected.Aim(anchor, step, random[0]);
    }

    private Cut StraightPlane()
    {
        var slopes = Slopes(Basis.Length);
        var normal = new double[anchor.Length];
        for (var j = 0; j < slopes.Length; j++)
            Vec.Move(normal, slopes[j], Basis[j], normal);
        resolution.Observe(anchor, Vec.Norm(normal));

        // For a convex objective no forward slope is below that of a subgradient g, and the backward one is at least
        // −Σgⱼ/√n. So this sum is at least the total of the slopes' errors, be they from curvature or from a kink.
        var root = Math.Sqrt(slopes.Length);
        var mismatch = slopes.Sum() + root * (values[^1] - values[0]) / step;
        var doubt = 2 * resolution.Noise * (slopes.Length + 2 * root) / step;
        if (mismatch > 100 * doubt)
            BoundarySingularity.Observe(mismatch / Vec.Norm(normal));
        return new(anchor, values[0], normal, CutKind.Plane)
        {
            Error = Math.Abs(mismatch),
            WorstError = Math.Abs(mismatch) + doubt,
            IsConcave = mismatch < -100 * doubt,
        };
    }

    private Cut ProjectedPlane() => new(anchor, values[0], projected.Gradient(Slopes(projected.Count)), CutKind.Plane)
    {
        Error = resolution.Noise * Math.Sqrt(projected.Count) / step,
        WorstError = double.PositiveInfinity,
    };

    private double[] Slopes(int count)
    {
        resolution.Observe(values.AsSpan(0, count + 1));
        return [.. values.Skip(1).Take(count).Select(value => (value - values[0]) / step)];
    }
}
