using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Monotonic basin hopping (Leary, 2000): starts at the best point, with a few variables drawn anew. Those that belong
/// together tend to be listed together, so it takes consecutive ones.
/// </summary>
internal sealed class Hops : Explorer
{
    // It changes up to this power of the number of variables.
    private const double MostPower = 0.6;

    // Together they go between once and so many times as far as one variable that is drawn anew.
    private const double MostReach = 3;

    // There are so many candidates for each dimension, each the farther of so many draws.
    private const int PerDimension = 3, Draws = 2;

    // The nearest would be the lowest, and lead back. So a rise is divided by this power of the distance.
    private const double DistancePower = 0.7;

    // The descent begins at this share of the hop's size. Other variables were at their best, and get less of that.
    private const double HopShare = 0.5, OthersShare = 0.06;

    public override bool IsIndependent => false;

    /// <summary>A valley that misses the limits is not worth staying near.</summary>
    public override bool Suits(Leg leg) => leg.Context.Incumbent.Rank.IsFeasible;

    public override IEnumerable<Probes> Steps(Leg leg)
    {
        var extents = leg.Extents;
        int[] free = [.. Enumerable.Range(0, extents.Length).Where(i => extents[i] > 0)];
        var count = (int)Math.Round(Math.Pow(free.Length, MostPower * leg.Random[-6].Uniform));
        var share = Math.Min(Math.Pow(MostReach, leg.Random[-5].Uniform) / Math.Sqrt(count), 1);
        double Length(double[] point) => Distance(point, leg.Start, extents);
        double[] Hop(int first, RandomKey random)
        {
            double[] point = [.. leg.Start], other = RandomStart.Of(leg with { Random = random }, Account.Turns / 2);
            foreach (var i in Enumerable.Range(first, count).Select(k => free[k % free.Length]))
                point[i] = double.Lerp(point[i], other[i], share);
            leg.Region.Project(point);
            leg.Region.Snap(point);
            return point;
        }
        var points = Candidates(leg, PerDimension, (random, _) =>
            Enumerable.Range(0, Draws).Select(j => Hop((int)(random.Uniform * free.Length), random[j])).MaxBy(Length)!);
        yield return points;

        Rank Promise(Call call)
        {
            var (rank, divisor) = (leg.Context.Criterion.RankOf(call), Math.Pow(Length(call.Point), DistancePower));
            var rise = rank.Value - leg.StartValue;
            return new(rank.Violation / divisor, rise > 0 ? rise / divisor : rise);
        }
        Found = Answered(leg, points).Where(call => Length(call.Point) > 0).MinBy(Promise) is { } best
            ? Narrowed(From(leg, best), leg.Start, Math.Min(HopShare * Length(best.Point) / Math.Sqrt(count), 1))
            : null;
    }

    private static Leg Narrowed(Leg leg, double[] origin, double size) => leg with
    {
        Scale = [.. leg.Scale.Select((share, i) => share * size * (leg.Start[i] == origin[i] ? OthersShare : 1))],
    };
}
