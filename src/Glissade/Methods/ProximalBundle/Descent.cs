using Glissade.Cuts;
using Glissade.Driver;
using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>The iterations of <see cref="Bundle"/> on one model: measure a plane, learn from it, and step.</summary>
internal sealed class Descent(SolverContext context, HiddenConstraints constraints, Resolution resolution, CuttingPlaneModel planes, Stencil stencil, double reach)
{
    private const int Patience = 4;

    private readonly TrialSteps steps = new(context, constraints, stencil.BoundarySingularity, planes, new(context.Domain, stencil.Basis), reach);
    private readonly double diameter = context.Domain.Diameter();
    private double interval = resolution.Stride, curvature, lastProgress = planes.Value;
    private int sinceProgress, sincePrediction;

    /// <summary>The decrease that the model predicted for its latest step.</summary>
    public double PredictedReduction => steps.PredictedReduction;

    /// <summary>A decrease that is lost in the noise, or is nothing beside the gain so far.</summary>
    public double Negligible => Math.Max(resolution.Noise, 1e-11 * (resolution.StartValue - planes.Value));

    /// <summary>At a corner of the graph it can take a plane for each dimension before a step makes progress.</summary>
    public bool HasStalled =>
        sincePrediction > Patience || sinceProgress >= (IsNoiseLimited ? Patience : 20 + context.Domain.AffineDimension);

    private bool IsNoiseLimited => resolution.IsCoarse && PredictedReduction < 30 * resolution.Noise;

    private double Widest => 0.03 * diameter;

    public IEnumerable<Probes> Iterate(RandomKey random)
    {
        foreach (var probes in stencil.Measure(steps.Site, steps.Reach, interval, random))
            yield return probes;

        if (stencil.Plane is not { } plane)
        {
            // The objective fails nearby: measure closer to where it did not. If it never answers, the driver stops.
            Vec.Blend(steps.Site, planes.All.Count > 0 ? planes.Newest.Anchor : planes.Center, 0.5, steps.Site);
            yield break;
        }
        (sinceProgress, sincePrediction) = (sinceProgress + 1, sincePrediction + 1);
        if (planes.All.Count == 0 && Vec.Norm(plane.Normal) == 0)
        {
            LookFurther(plane, random[1]);
            yield break;
        }
        Learn(plane);
        foreach (var probes in steps.Go(floor: 3 * resolution.Noise))
            yield return probes;
        if (PredictedReduction > 3 * Negligible)
            sincePrediction = 0;
        if (planes.Value < lastProgress - Negligible)
            (lastProgress, sinceProgress) = (planes.Value, 0);
    }

    /// <summary>On a plateau, tries wider differences and then other places.</summary>
    private void LookFurther(Cut flat, RandomKey random)
    {
        if (flat.Height < planes.Value)
            planes.Offer(flat.Anchor, flat.Height);
        if (interval == Widest)
            Initialization.Wander(context, 1, random).CopyTo(steps.Site);
        interval = Math.Min(1000 * interval, Widest);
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
            steps.Calibrate(slope);
            curvature = slope / steps.Reach;
        }
        planes.Add(plane);

        // A forward difference errs least where its curvature matches its noise.
        interval = Math.Clamp(Math.Sqrt(resolution.Noise / curvature), 1e-13 * diameter, Widest);
    }

    private void LearnCurvature(Cut from, Cut to)
    {
        double[] step = new double[to.Anchor.Length], change = new double[to.Anchor.Length];
        Vec.Subtract(to.Anchor, from.Anchor, step);
        Vec.Subtract(to.Normal, from.Normal, change);
        var noise = 2 * resolution.Noise * Math.Sqrt(2 * context.Domain.AffineDimension) / interval;
        var seen = Math.Max(Vec.Norm(change) - noise, 0) / Math.Max(Vec.Norm(step), interval);
        curvature = Math.Clamp(seen, curvature / 4, curvature * 4);
        if (seen > 0)
            steps.Bend(step, change);
    }
}
