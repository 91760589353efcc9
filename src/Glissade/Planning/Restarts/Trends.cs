using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Looks for the trend under ripples, steps and small valleys, by the form of the trust region that takes them for
/// noise. In turn it begins wide near the middle of the set, and less wide at the best point.
/// </summary>
internal sealed class Trends : Explorer
{
    // A turn gets so many calls a dimension, and each so many times those of the last.
    private const double FirstCalls = 12, Growth = 1.3;

    // It is begun only if so many calls a dimension are left, as a descent has to follow.
    private const int FewestCalls = 18;

    // The middle is the mean of so many random starts.
    private const int Starts = 8;

    // The shares of the leg's scale: from the middle, from the best point, and for the descent after each.
    private const double Wide = 1.4, Narrow = 0.5, AfterWide = 0.2, AfterNarrow = 0.1;

    public override bool Suits(Leg leg) => leg.Domain.AffineDimension is var n and <= TrustRegion.MostVariables
        && leg.Remaining > FewestCalls * (n + 1) && leg.Context.Incumbent.Rank.IsFeasible;

    public override IEnumerable<Probes> Steps(Leg leg)
    {
        var (isWide, calls) = (Account.Turns % 2 == 0, FirstCalls * (leg.Domain.AffineDimension + 1));
        // Without a value at its start, a trial's model leaves out all known calls, which would draw it back.
        var smooth = leg.Limited((long)Math.Min(calls * Math.Pow(Growth, Account.Turns), leg.Remaining))
            .Scaled(isWide ? Wide : Narrow) with
        {
            Start = isWide ? Middle(leg) : leg.Start,
            StartValue = double.PositiveInfinity,
        };
        foreach (var probes in smooth.Within(TrustRegion.Smooth(smooth)))
            yield return probes;
        Found = null;
        if (smooth.Report.Iterations == 0)
            yield break;
        var end = new Points(leg.Domain.Dimension).Add(smooth.Report.Answer, seed: 0);
        yield return end;
        Found = Answered(leg, end).Select(call => From(leg, call).Scaled(isWide ? AfterWide : AfterNarrow))
            .FirstOrDefault();
    }

    private double[] Middle(Leg leg)
    {
        var middle = Rows.Combine(
            [.. Enumerable.Range(0, Starts)
                .Select(j => RandomStart.Of(leg with { Random = leg.Random[-6][j] }, Account.Turns))],
            Numbers.Repeat(1.0 / Starts, Starts));
        leg.Region.Project(middle);
        leg.Region.Snap(middle);
        return middle;
    }
}
