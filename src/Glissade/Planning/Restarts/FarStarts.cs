using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Starts at the best of a few points that are far from where other descents began and ended. Every other turn goes to
/// a lead from the test of convexity, if one is left.
/// </summary>
internal sealed class FarStarts(Descents descents) : Explorer
{
    // A candidate is the farthest of so many draws.
    private const int Draws = 3;

    // A guess without bounds may be too large by up to the first factor, and each variable off by the second.
    private const double MostOversize = 1000, MostScatter = 2;

    // That is more to cover, and takes so many candidates for each dimension.
    private const int OpenPerDimension = 3;

    public override IEnumerable<Probes> Steps(Leg leg)
    {
        if (Account.Turns % 2 == 1 && descents.Leads.TryDequeue(out var lead, out _))
        {
            Found = From(leg, lead);
            yield break;
        }
        var (extents, visited) = (leg.Extents, descents.Visited.Append(leg.Start).ToList());
        double[] Far(RandomKey random) => Enumerable.Range(0, Draws)
            .Select(j => RandomStart.Of(leg with { Random = random[j] }, Account.Turns))
            .MaxBy(point => visited.Min(other => Distance(point, other, extents)))!;
        var isOpen = leg.Domain.IsTruncated;
        var points = isOpen
            ? Candidates(leg, OpenPerDimension, (random, k) => k % 2 == 1 ? Smaller(leg, random) : Far(random))
            : Candidates(leg, perDimension: 1, (random, _) => Far(random));
        yield return points;
        Found = Answered(leg, points).MinBy(leg.Context.Criterion.RankOf) is not { } best ? null
            : isOpen ? From(leg, best) with { Scale = InitialScale.Of(leg.Domain, best.Point) }
            : From(leg, best);
    }

    /// <summary>Random starts have the size of the run's own, or more. This looks at the smaller sizes.</summary>
    private static double[] Smaller(Leg leg, RandomKey random)
    {
        double Factor(int i) =>
            Math.Pow(MostScatter, 2 * random[i].Uniform - 1) / Math.Pow(MostOversize, random.Uniform);
        double[] point = [.. leg.Context.Start.Select((x, i) => leg.Scale[i] < 1 ? Factor(i) * x : x)];
        leg.Region.Project(point);
        leg.Region.Snap(point);
        return point;
    }
}
