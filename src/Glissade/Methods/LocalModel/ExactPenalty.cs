using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// What the limits on outputs add to the merit: max(0, ρⱼ(gⱼ + marginⱼ)) over all j. The penalty is exact, so that the
/// merit has the constrained minimum, once Σ λⱼ/ρⱼ is below 1 (Nocedal and Wright, 2006, section 17.2).
/// </summary>
internal sealed class ExactPenalty(List<LimitModel> limits)
{
    // A penalty is steeper than the objective by a factor within these limits, such that the multipliers use this share
    // of it. The factor keeps at least the last share from one iteration to the next.
    private const double LeastSteepness = 2, MostSteepness = 1e4, UsedShare = 0.5, SteepnessDecay = 0.7;

    // A limit that is nearly level counts as this many radii away.
    private const double Farthest = 1e3;

    // A step aims so many of the model's deviations inside a limit, and so many radii more, for rounding.
    private const double MarginDeviations = 0.4, LeastMargin = 1e-3;

    private double steepness = 2 * LeastSteepness;

    /// <summary>By the models, at a point with these covariances.</summary>
    public double Of(double[] covariances) => Of(covariances, static (limit, at) => limit.Mean(at));

    public double Of(Sample sample) => Of(sample.Results, static (limit, results) => limit.ToModel(results));

    /// <summary>Sets each ρ and margin from the slopes of the latest fit, at the centre.</summary>
    public void Rescale(GaussianProcess process, ObjectiveModel model, double[] origin)
    {
        if (limits.Count == 0)
            return;
        var (expansion, covariances) = (new Expansion(process, origin), process.Covariances(origin));

        // At the objective's own minimum only its curvature says how steep a penalty has to be to lead away from it.
        // Under noise the slope is never quite zero.
        var isBroken = !process.Kernel.IsNoisy && limits.Exists(limit => limit.Mean(covariances) > 0);
        var objective = model.Posterior;
        double Trace() =>
            expansion.Hessian(objective.Weights).Trace + (model.Linearize(expansion).Curvature?.Trace ?? 0);
        var bend = isBroken ? Math.Abs(Trace()) / origin.Length : 0;
        var objectiveSlope =
            Numbers.Scale(Math.Max(Vec.Norm(expansion.Gradient(objective.Weights)), bend), objective.Amplitude);
        var deviation = process.Deviation(origin);
        foreach (var limit in limits)
        {
            var (excess, share) = (limit.Mean(covariances), limit.Penalty > 0 ? limit.Multiplier / limit.Penalty : 0);
            var slope = Math.Max(Vec.Norm(expansion.Gradient(limit.Posterior.Weights)), Math.Abs(excess) / Farthest);
            limit.Penalty = steepness * objectiveSlope / Numbers.Scale(slope);
            limit.LikelyMultiplier = excess + slope > 0 ? limit.Penalty / steepness : 0;
            limit.Multiplier = share * limit.Penalty;
            limit.Margin = Math.Min(
                MarginDeviations * limit.Posterior.Amplitude * deviation + LeastMargin * slope, limit.WidestMargin);
        }
    }

    /// <summary>Follows the multipliers of the latest step.</summary>
    public void Adapt()
    {
        if (limits.Count == 0)
            return;
        var used = limits.GroupBy(limit => limit.Output).Sum(sides => Math.Abs(sides.Sum(limit => limit.Pull)));
        steepness = Math.Clamp(steepness * Math.Max(used / UsedShare, SteepnessDecay), LeastSteepness, MostSteepness);
    }

    private double Of(double[] at, Func<LimitModel, double[], double> excess)
    {
        var most = 0.0;
        foreach (var limit in limits)
            most = Math.Max(most, limit.Penalty * (excess(limit, at) + limit.Margin));
        return most;
    }
}
