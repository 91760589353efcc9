using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Notices when a descent has gone some calls without progress that counts.</summary>
/// <param name="leg">The descent.</param>
/// <param name="best">Its best call.</param>
/// <param name="calls">How many, for one worker. A wide run gets less from each, and is allowed more.</param>
internal sealed class Stall(Leg leg, Incumbent best, double calls)
{
    private (Rank Best, double Estimate) last = (Rank.Worst, leg.StartValue);
    private long gainedAt = leg.Context.Evaluations;

    /// <summary>A descent may near a limit from outside, with no better call, so its own estimate counts too.</summary>
    /// <param name="leastGain">The gain that counts.</param>
    public bool HasOccurred(double leastGain)
    {
        var estimate = leg.Report.Iterations > 0 ? leg.Report.Estimate : leg.StartValue;
        if (best.Rank.Beats(last.Best, leastGain) || Math.Abs(estimate - last.Estimate) > leastGain)
            (last, gainedAt) = ((best.Rank, estimate), leg.Context.Evaluations);
        return leg.Context.Evaluations - gainedAt > calls * Math.Sqrt(leg.Context.Width ?? 1);
    }

    /// <summary>Leaves out so many calls, which were not the descent's own.</summary>
    public void Postpone(long others) => gainedAt += others;
}
