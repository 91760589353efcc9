using Glissade.Cuts;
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
    // The anchor's random offset is this multiple of the geometric mean of the difference's step and the method's, and
    // at most this share of the latter: far enough to leave a kink, and near enough to be the same place for a step.
    private const double OffsetMultiple = 0.3, MostOffset = 0.02;

    // A mismatch shows the objective's shape once it is so many times what rounding explains.
    private const double ClearMismatch = 100;

    private readonly SolverContext context;
    private readonly Domain domain;
    private readonly NoiseModel noise;
    private readonly ProjectedSteps projected;
    private readonly BoundarySingularity singularity;
    private readonly double[] back;
    private double[] anchor = [];
    private double step;
    private Placement placement;
    private bool isProjected;

    public Stencil(SolverContext context, Stencil? twin = null)
    {
        (this.context, domain, noise) = (context, context.Domain, context.Noise);
        Basis = twin?.Basis ?? domain.HullBasis();
        (projected, singularity) = (new(domain, Basis), twin?.singularity ?? new(domain));
        back = new double[domain.Dimension];
        foreach (var direction in Basis)
            Vec.Move(back, -1 / Math.Sqrt(Basis.Length), direction, back);
    }

    /// <summary>An orthonormal basis of the directions of the hull, as close to the axes as the hull allows.</summary>
    public double[][] Basis { get; }

    /// <summary>The plane that was measured last; null if a probe gave nothing, or its slope overflows.</summary>
    public Cut? Plane { get; private set; }

    public override Placement Placement => placement;

    public override bool IsStencil => true;

    /// <summary>Measures at a random offset from a point, since the point itself is likely to lie on a kink.</summary>
    public IEnumerable<Probes> Measure(double[] point, double stepLength, double interval, RandomKey random)
    {
        Place(point, stepLength, interval, random);
        Count = isProjected ? projected.Count + 1 : Basis.Length + 2;
        yield return this;
        Plane = Values.Contains(double.NaN) ? null : isProjected ? ProjectedPlane() : StraightPlane();
        if (Plane is not null && !double.IsFinite(Vec.Norm(Plane.Normal)))
            Plane = null;
    }

    public override void WritePoint(int index, Span<double> point)
    {
        var probe = index - 1;
        if (probe < 0)
            anchor.CopyTo(point);
        else
            Vec.Move(anchor, step, isProjected ? projected[probe] : probe < Basis.Length ? Basis[probe] : back, point);
    }

    public override int Seed(int index) => 0;

    private void Place(ReadOnlySpan<double> point, double stepLength, double interval, RandomKey random)
    {
        var offset = Math.Min(OffsetMultiple * Math.Sqrt(interval * stepLength), MostOffset * stepLength);
        (anchor, step) = (new double[point.Length], interval);
        random.FillGaussian(anchor);
        domain.KeepInHull(anchor);
        Vec.Move(point, offset / Vec.Norm(anchor), anchor, anchor);
        context.Region.Project(anchor, clearance: 2 * step);
        singularity.Avoid(anchor, stepLength, step);

        var hasRoom = domain.TryFitStencil(anchor, step);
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
        noise.ObserveSlope(anchor, Vec.Norm(normal));

        // For a convex objective no forward slope is below that of a subgradient g, and the backward one is at least
        // −Σgⱼ/√n. So this sum is at least the total of the slopes' errors, be they from curvature or from a kink.
        var root = Math.Sqrt(slopes.Length);
        var mismatch = slopes.Sum() + root * (Values[^1] - Values[0]) / step;
        var roundingError = 2 * noise.Error * (slopes.Length + 2 * root) / step;
        if (mismatch > ClearMismatch * roundingError)
            singularity.Observe(mismatch / Vec.Norm(normal));
        return new(anchor, Values[0], normal, CutKind.Plane)
        {
            Error = Math.Abs(mismatch),
            WorstError = Math.Abs(mismatch) + roundingError,
            IsConcave = mismatch < -ClearMismatch * roundingError,
        };
    }

    private Cut ProjectedPlane() => new(anchor, Values[0], projected.Gradient(Slopes(projected.Count)), CutKind.Plane)
    {
        Error = noise.Error * Math.Sqrt(projected.Count) / step,
        WorstError = double.PositiveInfinity,
    };

    private double[] Slopes(int count)
    {
        noise.ObserveDigits(Values[..(count + 1)]);
        return [.. Values.Slice(1, count).ToArray().Select(value => (value - Values[0]) / step)];
    }
}
