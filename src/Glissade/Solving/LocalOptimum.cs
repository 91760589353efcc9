using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The test of local optimality for exact values. What a searcher's model says is left to gain must be nothing beside
/// the rise to the best call that is clearly elsewhere. The gain from the start plays no part.
/// </summary>
internal sealed class LocalOptimum(SolverContext context)
{
    // A call is clearly elsewhere from this share of the variables' sizes on. The second share of its rise is nothing.
    private const double Elsewhere = 0.01, RiseShare = 1e-3;

    // Along an unused variable or a level valley there is no rise. So a negligible share of the value is nothing too,
    // within these shares of a typical rise, since the value may have any offset.
    private const double LeastTypicalShare = 1e-13, MostTypicalShare = 1e-7;

    private const int MostCallsRead = 400;

    // A resolution that only ends a descent may lag behind by this share of its calls.
    private const double Lag = 0.2;

    private (double Value, double Resolution, Neighborhood? Around)? passed;
    private (long Began, long Due, double Resolution) latest = (-1, 0, 0);

    /// <summary>
    /// Whether the best call has passed, or one that it beats by next to nothing. On a steep slope any gain is that
    /// beside the rises behind it, so a better call that is clearly elsewhere has to pass for itself.
    /// </summary>
    public bool Holds => passed is var (value, resolution, around) && context.Incumbent.Rank.IsFeasible
        && value - context.Incumbent.Value is var gain && gain <= resolution
        && (gain <= NegligibleShare.ToDescents * Math.Abs(value)
            || around?.DistanceTo(context.Incumbent.Point) < Elsewhere);

    /// <summary>The gain that is too small to matter, by the calls of a leg.</summary>
    public double Resolution(Leg leg)
    {
        var count = context.Ledger.Count;
        if (latest.Began != leg.Began || count >= latest.Due)
            latest = (leg.Began, count + 1 + (long)(Lag * (count - leg.Began)), Read(leg).Resolution);
        return latest.Resolution;
    }

    /// <summary>Tests the best call, given the most that a searcher expects to gain on it.</summary>
    public void Test(Leg leg, double prospect)
    {
        if (Holds || !context.Incumbent.Rank.IsFeasible || !(prospect <= Resolution(leg)))
            return;
        var (resolution, step) = Read(leg);
        if (Math.Max(prospect, step) <= resolution)
            passed = (context.Incumbent.Value, resolution, new(context, [.. context.Incumbent.Point], leg.Scale));
    }

    /// <summary>For a whole point that no neighbour beats.</summary>
    public void Pass()
    {
        if (context.Incumbent.Rank.IsFeasible)
            (passed, context.IsClaimInSight) = ((context.Incumbent.Value, 0, null), true);
    }

    /// <summary>Where other points give the very same value, a whole step down may be hidden: the least rise.</summary>
    private (double Resolution, double Step) Read(Leg leg)
    {
        var (best, count) = (context.Incumbent, (int)Math.Min(context.Ledger.Count - leg.Began, MostCallsRead));
        var (around, rises) = (new Neighborhood(context, best.Point, leg.Scale), new double[count]);
        var (least, leastElsewhere, isLevel, k) = (double.PositiveInfinity, double.PositiveInfinity, false, 0);
        foreach (var call in context.Ledger.Last(count))
        {
            var rise = rises[k++] = Math.Abs(call.Value - best.Value);
            if (rise == 0)
                isLevel |= !call.Point.AsSpan().SequenceEqual(best.Point);
            else if (rise < leastElsewhere && around.DistanceTo(call.Point) >= Elsewhere)
                leastElsewhere = rise;
            least = rise > 0 ? Math.Min(least, rise) : least;
        }
        var (typical, size) = (Statistics.TypicalRise(rises.AsSpan()), Math.Abs(best.Value));
        var resolution = Math.Max(
            double.IsFinite(leastElsewhere) ? RiseShare * leastElsewhere : 0,
            Math.Clamp(NegligibleShare.ToDescents * size, LeastTypicalShare * typical, MostTypicalShare * typical));
        var rounding = NoiseModel.MostErrors * Numbers.Epsilon * size;
        return (Math.Max(Math.Max(resolution, rounding), context.Tolerance ?? 0), isLevel || count == 0 ? least : 0);
    }
}
