using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>Gives the search more room whenever its answer nears a bound that the user's set does not have.</summary>
internal sealed class OpenBounds(SolverContext context)
{
    /// <summary>Whether the answer has reached bounds that can go no farther.</summary>
    public bool IsExhausted { get; private set; }

    public bool NeedsRoom => context.Domain.IsTruncated && Cramped.Length > 0;

    public double[] Answer => context.Noise.IsExact ? context.Incumbent.Point : context.Answer;

    /// <summary>While no call meets the limits, the one that misses them least may lie far from the search.</summary>
    private int[] Cramped => context.Noise.IsExact && !context.Incumbent.Rank.IsFeasible
        ? [.. context.Domain.NearOpenBounds(Answer).Union(context.Domain.NearOpenBounds(context.Iterate))]
        : context.Domain.NearOpenBounds(Answer);

    /// <summary>
    /// A variable whose start is far too small shows a method no slope. So before an exact run converges, each is tried
    /// at its open bounds.
    /// </summary>
    public IEnumerable<Probes> TryEdges()
    {
        var (domain, points) = (context.Domain, new Points(context.Domain.Dimension));
        for (var side = 0; side < 2 * domain.Dimension && domain.IsTruncated && context.Noise.IsExact; side++)
        {
            var (i, isUpper) = (side / 2, side % 2 == 1);
            if (!domain.IsEdge(i, isUpper))
                continue;
            double[] point = [.. context.Incumbent.Point];
            point[i] = (isUpper ? domain.Upper : domain.Lower)[i];
            context.Region.Project(point);
            yield return points.Clear().Add(point, seed: 0);
        }
    }

    /// <summary>False if no room is left.</summary>
    public bool TryWiden()
    {
        var factors = context.Domain.Widen(Cramped);
        IsExhausted = factors is null;
        if (factors is null)
            return false;
        context.ScalePoints(factors);
        context.Region.Reset();
        return true;
    }
}
