using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>Notices when a descent has gone some calls without a gain that counts.</summary>
/// <param name="leg">The descent.</param>
/// <param name="calls">How many, for one worker. A wide run gets less from each, and is allowed more.</param>
internal sealed class Stall(Leg leg, double calls)
{
    private double value = leg.StartValue;
    private long gainedAt = leg.Context.Evaluations;

    /// <param name="lowest">The descent's value by now.</param>
    /// <param name="leastGain">The gain that counts.</param>
    public bool HasOccurred(double lowest, double leastGain)
    {
        if (lowest < value - leastGain)
            (value, gainedAt) = (lowest, leg.Context.Evaluations);
        return leg.Context.Evaluations - gainedAt > calls * Math.Sqrt(leg.Context.Width ?? 1);
    }

    /// <summary>Leaves out so many calls, which were not the descent's own.</summary>
    public void Postpone(long others) => gainedAt += others;
}
