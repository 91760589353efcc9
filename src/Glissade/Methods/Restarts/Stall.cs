using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>Notices when a descent has gone some calls without a gain that counts.</summary>
/// <param name="leg">The descent.</param>
/// <param name="calls">How many, for one worker.</param>
internal sealed class Stall(Leg leg, double calls)
{
    private double value = leg.StartValue;
    private long gainedAt = leg.Context.Evaluations;

    /// <summary>A wide run gets less from each call, and is allowed more of them.</summary>
    public bool HasOccurred => leg.Context.Evaluations - gainedAt > calls * Math.Sqrt(leg.Context.Width ?? 1);

    public void Observe(double lowest, double leastGain)
    {
        if (lowest < value - leastGain)
            (value, gainedAt) = (lowest, leg.Context.Evaluations);
    }
}
