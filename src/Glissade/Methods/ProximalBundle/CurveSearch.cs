using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Tries the proximal step of one metric, and then a few longer or shorter ones. A value costs one call and a plane
/// costs d, so it pays to search before the next plane is measured.
/// </summary>
internal sealed class CurveSearch(SolverContext context, Metric metric, CuttingPlaneModel model)
{
    // The limits on the factor from one trial to the next, and the least change that is worth a call.
    private const double LeastFactor = 0.2, MostFactor = 4, LeastChange = 0.1;

    // A trial that moves less than this share of the step is held by a constraint.
    private const double LeastMove = 0.01;

    // A step did much harm below this reduction ratio, and τ grows by so much when the prediction is lost in noise.
    private const double HarmfulRatio = -2, GrowthInNoise = 3;

    // A plane is steep at so many times the gentlest slope. A step is corrected so often, a little beyond the need.
    private const double SteepRatio = 10, Overcorrection = 1.1;
    private const int MostCorrections = 2;

    private readonly ProximalStep step = new(context.Domain, metric, model, context.Region);
    private readonly double[] trial = [.. model.Center], last = [.. model.Center];
    private double predicted, multiple, least, correction;
    private int corrections;
    private bool isShrinking;

    public double Tau { get; set; }

    /// <summary>The decrease that the model predicts at the trial.</summary>
    public double Predicted => predicted;

    /// <summary>The point to evaluate next, while <see cref="IsActive"/>.</summary>
    public ReadOnlySpan<double> Trial => trial;

    public bool IsActive { get; private set; }

    /// <summary>The decrease that the model predicted for the first trial.</summary>
    public double PredictedReduction { get; private set; }

    /// <summary>The actual decrease there, over the predicted one.</summary>
    public double ReductionRatio { get; private set; }

    /// <summary>The multiple of <see cref="Tau"/> that did best.</summary>
    public double BestFactor { get; private set; }

    public void Begin()
    {
        var tangents = context.Domain.Rules?.Linearize(model.Center).Where(tangent => tangent.HasSlope) ?? [];
        step.Tangents = [.. tangents.Select(tangent => Cut.Of(tangent, model.Center))];
        step.Refresh();
        (correction, corrections) = (0, 0);
        Propose(Tau);
        PredictedReduction = predicted;
        (multiple, BestFactor, least, ReductionRatio, isShrinking) = (1, 1, double.PositiveInfinity, double.NaN, false);
        IsActive = PredictedReduction > 0;
    }

    public void Tell(double value)
    {
        var ratio = double.IsNaN(value) ? HarmfulRatio - 1 : (model.Value - value) / predicted;
        if (double.IsNaN(ReductionRatio) || (correction > 0 && !isShrinking && multiple == 1))
            ReductionRatio = ratio;
        var hasPassedTheBest = !(value < least) && least < model.Value;
        if (value < least)
            (least, BestFactor) = (value, multiple);

        if (ratio < -1 && !isShrinking && !hasPassedTheBest && TryCorrect(value))
            return;

        // The lowest point of the parabola that has the model's slope and passes through this value.
        var factor = Math.Clamp(0.5 / Math.Max(1 - ratio, 0), LeastFactor, MostFactor);
        isShrinking |= factor < 1;
        multiple *= factor;
        IsActive =
            !hasPassedTheBest && Math.Abs(factor - 1) > LeastChange && (isShrinking ? Shrink(factor) : Extend(factor));
    }

    /// <summary>Sets the next τ. A mere lack of progress is no reason to shorten it: a plane was missing.</summary>
    /// <param name="floor">The least decrease that can be told from noise.</param>
    /// <param name="growth">The power of a successful stretch that is kept.</param>
    /// <param name="retreat">The factor after a step that did much harm.</param>
    public void Adjust(double floor, double growth, double retreat) => Tau *= this switch
    {
        // The step was lost to rounding, which grows with τ.
        _ when PredictedReduction < -floor => 0.5,
        _ when PredictedReduction <= floor => GrowthInNoise,
        { BestFactor: > 1 } => Math.Pow(BestFactor, growth),
        _ => ReductionRatio < HarmfulRatio ? retreat : 1,
    };

    private void Propose(double tau)
    {
        var raised = correction > 0 ? SteepPlanes() : [];
        raised.ForEach(plane => plane.Level += correction);
        predicted = step.Solve(tau, trial);
        raised.ForEach(plane => plane.Level -= correction);
        MeetRules();
    }

    /// <summary>With whole variables the trial stands for the points around it, which are snapped later.</summary>
    private void MeetRules()
    {
        if (context.Domain.Lattice is null)
            context.Region.Snap(trial);
    }

    /// <summary>
    /// A step along a steep, curved kink climbs its far side. Raising the planes of that side by what the model missed
    /// bends the step back, for one call: a second-order correction (Nocedal and Wright, 2006, section 15.6).
    /// </summary>
    private bool TryCorrect(double value)
    {
        if (!double.IsFinite(value) || corrections++ >= MostCorrections
            || !SteepPlanes().Exists(step.Active.Cuts.Contains))
            return false;
        trial.CopyTo(last);
        var before = predicted;
        correction += Overcorrection * (value - model.Value + predicted);
        Propose(multiple * Tau);
        if (predicted > 0)
            return true;
        last.CopyTo(trial);
        predicted = before;
        return false;
    }

    private List<Cut> SteepPlanes()
    {
        var gentlest = model.Planes.Min(plane => Vec.Norm(plane.Normal));
        return model.Planes.FindAll(plane => Vec.Norm(plane.Normal) > SteepRatio * gentlest);
    }

    private bool Shrink(double factor)
    {
        Vec.Blend(model.Center, trial, factor, trial);
        MeetRules();
        predicted *= factor;
        return factor < 1;
    }

    private bool Extend(double factor)
    {
        trial.CopyTo(last);
        correction *= factor * factor;
        Propose(multiple * Tau);
        return predicted > 0 && Vec.Distance(last, trial) > LeastMove * Vec.Distance(model.Center, trial);
    }
}
