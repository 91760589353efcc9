using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Bounds the optimum from below. Any average of planes lies below a convex objective, and so does its minimum over the
/// set. The best average is that of a very long proximal step, with each plane lowered by all it may be wrong by.
/// </summary>
internal sealed class Certificate(Leg leg)
{
    // The most that an iteration takes beyond one call for each dimension.
    private const int SpareCalls = 14;

    // As shares of the objective's range: no plane is put deeper than the first, and no gap is sought below the second.
    private const double Deepest = 1e3, Finest = 1e-12;

    // Each step aims at a tenth of the last gap, until the aim is within this share of the gap that was found.
    private const double CloseEnough = 0.3;

    private readonly SolverContext context = leg.Context;
    private readonly Domain domain = leg.Domain;
    private readonly double[] normal = new double[leg.Domain.Dimension];
    private readonly double[] vertex = new double[leg.Domain.Dimension];
    private long due;

    /// <summary>Renews the leg's bound at growing intervals, and whenever the run may be about to end.</summary>
    public void Update(CuttingPlaneModel model, Descent descent)
    {
        if (!domain.IsPlain)
            return;
        if (!model.LooksConvex)
            leg.Bound.Refute();
        var isLast = descent.HasStalled
            || context.Remaining < domain.AffineDimension + SpareCalls + context.Scheduler.Lookahead;
        var mayEnd = isLast || descent.PredictedReduction <= context.Tolerance;
        if (!context.Noise.IsExact || leg.Bound.IsRefuted || leg.IsTrial || model.Planes.Count == 0
            || !(mayEnd || leg.Report.Iterations >= due))
            return;
        leg.Bound.LevelVariables =
            [.. Enumerable.Range(0, normal.Length).Where(i => model.Planes.TrueForAll(plane => plane.Normal[i] == 0))];
        due = 2 * leg.Report.Iterations;
        leg.Bound.Raise(Bound(model));
    }

    private double Bound(CuttingPlaneModel model)
    {
        var diameter = domain.Diameter();
        if (!model.Planes.Any(plane => double.IsFinite(plane.WorstError)))
            return double.NegativeInfinity;
        var range = diameter * model.Planes.Max(plane => Vec.Norm(plane.Normal));
        foreach (var plane in model.Planes)
            plane.Level = Math.Max(SafeLevel(model, plane), -Deepest * range);

        // A step of length τ loses at most D²/2τ of the best bound.
        var step = new ProximalStep(domain, new Metric(domain), model);
        step.Refresh();
        var gap = double.PositiveInfinity;
        for (var aim = range; aim > Math.Max(CloseEnough * Math.Min(gap, range), Finest * range);)
        {
            aim = Math.Min(aim, gap) / 10;
            step.Solve(diameter * diameter / aim, vertex);
            gap = double.MinNumber(gap, Gap(model, step.Active));
        }
        return model.Value - gap - context.Noise.Error;
    }

    private double SafeLevel(CuttingPlaneModel model, Cut plane) =>
        plane.At(model.Center) - model.Value - plane.WorstError * domain.Diameter();

    private double Gap(CuttingPlaneModel model, ActiveCuts active)
    {
        Array.Clear(normal);
        double total = 0, height = 0;
        for (var j = 0; j < active.Cuts.Count; j++)
        {
            if (active.Cuts[j] is not { IsPlane: true } plane || active.Weights[j] is not (> 0 and var weight))
                continue;
            Vec.Move(normal, weight, plane.Normal, normal);
            height += weight * SafeLevel(model, plane);
            total += weight;
        }
        domain.MinimizeLinear(normal, vertex);
        Vec.Subtract(vertex, model.Center, vertex);
        return -(height + Vec.Dot(normal, vertex)) / total;
    }
}
