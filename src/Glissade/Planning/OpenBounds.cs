using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>Gives the search more room whenever its answer nears a bound that the user's set does not have.</summary>
internal sealed class OpenBounds(SolverContext context)
{
    /// <summary>Whether the answer has reached bounds that can go no farther.</summary>
    public bool IsExhausted { get; private set; }

    public bool NeedsRoom => context.Domain.IsOpen && context.Domain.NearOpenBounds(Answer).Length > 0;

    public double[] Answer => context.Noise.IsExact ? context.Incumbent.Point : context.Answer;

    /// <summary>
    /// A variable whose start is far too small shows a method no slope. So before an exact run converges, each is tried
    /// at its open bounds.
    /// </summary>
    public IEnumerable<Probes> TryEdges()
    {
        var (domain, points) = (context.Domain, new Points(context.Domain.Dimension));
        for (var side = 0; side < 2 * domain.Dimension && domain.IsOpen && context.Noise.IsExact; side++)
        {
            var (i, isUpper) = (side / 2, side % 2 == 1);
            if (double.IsFinite(domain.UserBound(i, isUpper)))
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
        var factors = context.Domain.Widen(context.Domain.NearOpenBounds(Answer));
        IsExhausted = factors is null;
        if (factors is null)
            return false;
        context.ScalePoints(factors);
        context.Region.Reset();
        return true;
    }
}
