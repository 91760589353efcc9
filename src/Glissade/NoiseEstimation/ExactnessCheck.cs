using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.NoiseEstimation;

/// <summary>
/// What the calls around the best one say of the belief that values are exact. Each has had a scenario of its own, so
/// a rare event there is one of them that stands out, and gives something else when it is repeated.
/// </summary>
internal sealed class ExactnessCheck(SolverContext context, Call? answer = null)
{
    /// <summary>So many calls miss a chance of 1 in 10 once in 25 runs.</summary>
    public const int FewestNear = 30;

    // Calls within this share of the variables' sizes are near the best one.
    private const double Reach = 0.1;

    private const int MostCallsRead = 400;

    private readonly Call best = answer ?? context.Incumbent.ToCall();

    /// <summary>The calls of this run that are near it.</summary>
    public List<Call> Near => field ??= NearCalls();

    /// <summary>Whether it was declared, or a call nearby has been repeated and none has shown noise.</summary>
    public bool HasPassed => context.Noise is { IsExact: true, IsContradicted: false } noise
        && (noise.IsDeclared || Near.Exists(call => call.IsRepeat));

    /// <summary>The same, with enough calls nearby to have met an event that would move the optimum.</summary>
    public bool IsThorough => HasPassed && (context.Noise.IsDeclared || Near.Count >= FewestNear);

    /// <summary>The nearest outlier that has not been repeated, in the value or a limited output.</summary>
    public Call? Suspect()
    {
        Call[] calls = [.. context.Ledger.Last(MostCallsRead).Where(call => !call.IsEarlier)];
        return context.Criterion.Judged
            .SelectMany(response => Outliers.Around(best.Point, calls, response, response.Of(best))
                .Where(each => Math.Abs(each.Difference) > NoiseModel.SummationError * Math.Abs(response.Of(best))))
            .Select(each => each.Call).Where(call => context.Ledger.Find(call.Point) is { IsRepeat: false })
            .MinBy(call => Vec.Distance(call.Point, best.Point));
    }

    /// <summary>Whether a limit is on a chance that the calls nearby are too few to bound.</summary>
    public bool LeavesOpen(int limit)
    {
        if (context.Noise.IsDeclared || !context.Ledger.ProofCost.IsOnChance(limit))
            return false;
        var output = context.Criterion.ResponseOf(limit);
        var agreeing = Near.Count(call => output.Of(call) == output.Of(best));
        return context.Criterion.Miss(limit, output.Of(best)) is <= 0 and var miss
            && MeanEstimate.ChanceOfMissed(agreeing) > -miss;
    }

    private List<Call> NearCalls()
    {
        var reach = Reach * Neighborhood.Diameter(context, best.Point);
        return [.. context.Ledger.Calls.Where(call => !call.IsEarlier && Vec.Distance(call.Point, best.Point) <= reach
            && context.Domain.Choices.AreSame(call.Point, best.Point))];
    }
}
