using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// What the limits on outputs add to the merit: max(0, ρⱼ(gⱼ + marginⱼ)) over all j. The penalty is exact, so that the
/// merit has the constrained minimum, once Σ λⱼ/ρⱼ is below 1 (Nocedal and Wright, 2006, section 17.2).
/// </summary>
internal sealed class ExactPenalty(LimitModel[] limits)
{
    // A penalty is steeper than the objective by a factor within these limits, such that the multipliers use this share
    // of it. The factor keeps at least the last share from one iteration to the next.
    private const double LeastSteepness = 2, MostSteepness = 1e4, UsedShare = 0.5, SteepnessDecay = 0.7;

    // A limit that is nearly level counts as this many radii away.
    private const double Farthest = 1e3;

    // A step aims so many of the model's deviations inside a limit, and so many radii more, for rounding.
    private const double MarginDeviations = 0.4, LeastMargin = 1e-3;

    private double steepness = 2 * LeastSteepness;

    public double Of(Func<LimitModel, double> excess) =>
        limits.Select(limit => limit.Penalty * (excess(limit) + limit.Margin)).Append(0).Max();

    /// <summary>Sets each ρ and margin from the slopes of the latest fit, at the centre.</summary>
    public void Rescale(GaussianProcess objective, double[] origin)
    {
        foreach (var limit in limits)
        {
            var (excess, share) = (limit.Value(origin), limit.Penalty > 0 ? limit.Multiplier / limit.Penalty : 0);
            var slope = Math.Max(Vec.Norm(limit.Process.Differentiate(origin)), 1 / Farthest * Math.Abs(excess));
            var objectiveSlope = Numbers.Scale(Vec.Norm(objective.Differentiate(origin)), objective.Amplitude);
            limit.Penalty = steepness * objectiveSlope / Numbers.Scale(slope);
            limit.LikelyMultiplier = excess + slope > 0 ? limit.Penalty / steepness : 0;
            limit.Multiplier = share * limit.Penalty;
            limit.Margin = MarginDeviations * limit.Process.Deviation(origin) + LeastMargin * slope;
        }
    }

    /// <summary>Follows the multipliers of the latest step.</summary>
    public void Adapt()
    {
        var used = limits.Sum(limit => limit.Multiplier / limit.Penalty);
        steepness = Math.Clamp(steepness * Math.Max(used / UsedShare, SteepnessDecay), LeastSteepness, MostSteepness);
    }
}
