namespace Glissade;

/// <summary>The iterations of <see cref="Bundle"/> on one model: measure a plane, learn from it, and step.</summary>
internal sealed class Descent(Run run, Fence fence, Resolution resolution, Planes planes, Stencil stencil, double reach)
{
    private const int Patience = 4;

    private readonly Outing outing = new(run, fence, stencil.Cliff, planes, new(run.Domain, stencil.Basis), reach);
    private readonly double diameter = run.Domain.Diameter();
    private double spacing = resolution.Stride, curvature, lastProgress = planes.Value;
    private int sinceProgress, sincePromise;

    /// <summary>The decrease that the model predicted for its latest step.</summary>
    public double Promise => outing.Promise;

    /// <summary>A decrease that is lost in the noise, or is nothing beside the gain so far.</summary>
    public double Negligible => Math.Max(resolution.Noise, 1e-11 * (resolution.StartValue - planes.Value));

    /// <summary>At a corner of the graph it can take a plane for each dimension before a step makes progress.</summary>
    public bool HasStalled =>
        sincePromise > Patience || sinceProgress >= (IsBlurred ? Patience : 20 + run.Domain.Freedom);

    private bool IsBlurred => resolution.IsCoarse && Promise < 30 * resolution.Noise;

    private double Widest => 0.03 * diameter;

    public IEnumerable<Probes> Iterate(RandomKey random)
    {
        foreach (var probes in stencil.Measure(outing.Site, outing.Reach, spacing, random))
            yield return probes;

        if (stencil.Plane is not { } plane)
        {
            // The objective fails nearby: measure closer to where it did not. If it never answers, the driver stops.
            Vec.Blend(outing.Site, planes.All.Count > 0 ? planes.Newest.Anchor : planes.Center, 0.5, outing.Site);
            yield break;
        }
        (sinceProgress, sincePromise) = (sinceProgress + 1, sincePromise + 1);
        if (planes.All.Count == 0 && Vec.Norm(plane.Normal) == 0)
        {
            LookFurther(plane, random[1]);
            yield break;
        }
        Learn(plane);
        foreach (var probes in outing.Go(floor: 3 * resolution.Noise))
            yield return probes;
        if (Promise > 3 * Negligible)
            sincePromise = 0;
        if (planes.Value < lastProgress - Negligible)
            (lastProgress, sinceProgress) = (planes.Value, 0);
    }

    /// <summary>On a plateau, tries wider differences and then other places.</summary>
    private void LookFurther(Cut flat, RandomKey random)
    {
        if (flat.Height < planes.Value)
            planes.Offer(flat.Anchor, flat.Height);
        if (spacing == Widest)
            Opening.Wander(run, 1, random).CopyTo(outing.Site);
        spacing = Math.Min(1000 * spacing, Widest);
    }

    private void Learn(Cut plane)
    {
        var slope = Vec.Norm(plane.Normal);
        resolution.Observe(plane.Anchor, slope);
        if (planes.All.Count > 0)
        {
            LearnCurvature(planes.Newest, plane);
        }
        else
        {
            outing.Calibrate(slope);
            curvature = slope / outing.Reach;
        }
        planes.Add(plane);

        // A forward difference errs least where its curvature matches its noise.
        spacing = Math.Clamp(Math.Sqrt(resolution.Noise / curvature), 1e-13 * diameter, Widest);
    }

    private void LearnCurvature(Cut from, Cut to)
    {
        double[] step = new double[to.Anchor.Length], change = new double[to.Anchor.Length];
        Vec.Subtract(to.Anchor, from.Anchor, step);
        Vec.Subtract(to.Normal, from.Normal, change);
        var noise = 2 * resolution.Noise * Math.Sqrt(2 * run.Domain.Freedom) / spacing;
        var seen = Math.Max(Vec.Norm(change) - noise, 0) / Math.Max(Vec.Norm(step), spacing);
        curvature = Math.Clamp(seen, curvature / 4, curvature * 4);
        if (seen > 0)
            outing.Bend(step, change);
    }
}
