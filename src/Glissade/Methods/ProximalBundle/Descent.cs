using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>The iterations of <see cref="Bundle"/> on one model: measure a plane, learn from it, and step.</summary>
/// <param name="leg">The descent's part of the run.</param>
/// <param name="model">An empty model.</param>
/// <param name="stencil">Measures the planes.</param>
/// <param name="firstStep">The length of the first step.</param>
/// <param name="interval">The first step of a forward difference.</param>
internal sealed class Descent(Leg leg, CuttingPlaneModel model, Stencil stencil, double firstStep, double interval)
{
    // It has stalled after so many planes that predict nothing, or, beyond one for each dimension, that gain nothing.
    private const int FruitlessPlanes = 4, SparePlanes = 20;

    // Its steps are short along a narrow valley, so what is left may be so many of their gains.
    private const double StepsLeft = 30;

    // A predicted decrease is limited by the error of a value below so many times that.
    private const double NoiseLimited = 30;

    // The limits on a difference's step as shares of the diameter, and its growth on a plateau.
    private const double NarrowestShare = 1e-13, WidestShare = 0.03, Widening = 1000;

    // One pair of planes across a kink shows any curvature at all, so it changes the estimate by this factor at most.
    private const double MostCurvatureChange = 4;

    // A further plane lies this share of the last step from the method's own. More of them to a step than one for each
    // dimension, and so many, would crowd the older planes out of the model.
    private const double FurtherOffset = 0.5;
    private const int SpareFurtherPlanes = 10;

    private readonly SolverContext context = leg.Context;
    private readonly NoiseModel noise = leg.Noise;
    private readonly TrialSteps steps = new(leg, model, new(leg.Domain, stencil.Basis), firstStep);
    private readonly Backtracking backtracking = new(leg.Region, model.Center);
    private readonly double diameter = leg.Domain.Diameter();
    private readonly List<Cut> furtherPlanes = [];
    private readonly Queue<double> prospects = [];
    private int furtherOut;
    private double curvature, lastProgress = model.Value;
    private int sinceProgress, sincePrediction;

    /// <summary>The decrease that the model predicted for its latest step.</summary>
    public double PredictedReduction => steps.PredictedReduction;

    /// <summary>What is left to gain, by the most that it has predicted or gained in its last few steps.</summary>
    public double Prospect => prospects.Count < FruitlessPlanes ? double.PositiveInfinity : StepsLeft * prospects.Max();

    /// <summary>A decrease that is lost in the noise, or is nothing on any scale.</summary>
    public double Negligible => Math.Max(noise.Error, Math.Min(NegligibleShare.ToDifferences * Gain, leg.Resolution));

    /// <summary>At a corner of the graph it can take a plane for each dimension before a step makes progress.</summary>
    public bool HasStalled =>
        sincePrediction > FruitlessPlanes
            || sinceProgress >= (IsNoiseLimited ? FruitlessPlanes : SparePlanes + context.Domain.AffineDimension);

    private bool IsNoiseLimited => noise.IsCoarse(diameter) && PredictedReduction < NoiseLimited * noise.Error;

    private double Gain => leg.ReferenceValue - model.Value;

    private double Widest => WidestShare * diameter;

    public IEnumerable<Probes> Iterate(RandomKey random)
    {
        foreach (var probes in stencil.Measure(steps.NextAnchor, steps.StepLength, interval, random))
            yield return probes;

        if (stencil.Plane is not { } plane)
        {
            backtracking.Fail();
            backtracking.Retreat(steps.NextAnchor);
            yield break;
        }
        backtracking.Succeed(plane.Anchor);
        (sinceProgress, sincePrediction) = (sinceProgress + 1, sincePrediction + 1);
        if (model.Planes.Count == 0 && Vec.Norm(plane.Normal) == 0)
        {
            LeavePlateau(plane, random[1]);
            yield break;
        }
        Learn(plane);
        var before = model.Value;
        foreach (var probes in steps.Search(floor: Significance.Sure * noise.Error))
            yield return probes;
        prospects.Enqueue(Math.Max(PredictedReduction, before - model.Value));
        if (prospects.Count > FruitlessPlanes)
            prospects.Dequeue();
        if (PredictedReduction > Significance.Sure * Negligible)
            sincePrediction = 0;
        if (model.Value < lastProgress - Negligible)
            (lastProgress, sinceProgress) = (model.Value, 0);
    }

    /// <summary>For idle workers: a plane near the next one, which shows the curvature or a kink there.</summary>
    public IEnumerable<Probes> MeasureFurther(RandomKey random)
    {
        var most = context.Domain.AffineDimension + SpareFurtherPlanes;
        if (furtherOut + furtherPlanes.Count >= most || backtracking.Failures > 0)
            yield break;
        var (own, point) = (new Stencil(context, stencil), new double[model.Center.Length]);
        random[0].FillGaussian(point);
        context.Domain.KeepInHull(point);
        Vec.Move(steps.NextAnchor, FurtherOffset * steps.StepLength / Vec.Norm(point), point, point);
        context.Region.Project(point);
        furtherOut++;
        foreach (var probes in own.Measure(point, steps.StepLength, interval, random[1]))
            yield return probes;
        furtherOut--;
        if (own.Plane is { } plane && Vec.Norm(plane.Normal) > 0)
            furtherPlanes.Add(plane);
    }

    /// <summary>On a plateau, tries wider differences and then other places.</summary>
    private void LeavePlateau(Cut flat, RandomKey random)
    {
        if (flat.Height < model.Value)
            model.Offer(flat.Anchor, flat.Height);
        if (interval == Widest)
            context.Domain.RandomPoint(context.Start, 1, random).CopyTo(steps.NextAnchor);
        interval = Math.Min(Widening * interval, Widest);
    }

    private void Learn(Cut plane)
    {
        var slope = Vec.Norm(plane.Normal);
        noise.ObserveSlope(plane.Anchor, slope);
        if (model.Planes.Count > 0)
        {
            var last = model.Newest;
            AddFurtherPlanes(last, plane);
            LearnCurvature(last, plane);
        }
        else
        {
            steps.Calibrate(slope);
            curvature = slope / steps.StepLength;
        }
        model.Add(plane);

        // A forward difference errs least where its curvature matches its noise.
        interval = Math.Clamp(Math.Sqrt(noise.Error / curvature), NarrowestShare * diameter, Widest);
    }

    /// <summary>Each is paired with the nearer end of the step, whose own pair comes last and so counts most.</summary>
    private void AddFurtherPlanes(params Cut[] ends)
    {
        foreach (var further in furtherPlanes)
        {
            LearnCurvature(ends.MinBy(end => Vec.Distance(end.Anchor, further.Anchor))!, further);
            model.Add(further);
        }
        furtherPlanes.Clear();
    }

    private void LearnCurvature(Cut from, Cut to)
    {
        double[] step = new double[to.Anchor.Length], change = new double[to.Anchor.Length];
        Vec.Subtract(to.Anchor, from.Anchor, step);
        Vec.Subtract(to.Normal, from.Normal, change);
        var error = 2 * noise.Error * Math.Sqrt(2 * context.Domain.AffineDimension) / interval;
        var seen = Math.Max(Vec.Norm(change) - error, 0) / Math.Max(Vec.Norm(step), interval);
        curvature = Math.Clamp(seen, curvature / MostCurvatureChange, curvature * MostCurvatureChange);
        if (seen > 0)
            steps.UpdateCurvature(step, change);
    }
}
