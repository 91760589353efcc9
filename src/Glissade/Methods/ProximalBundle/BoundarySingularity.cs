using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Watches for a slope that is infinite on the edge of the set, as that of √x or x log x is. A plane measured there is
/// so steep that it cuts off next to nothing, and the same step would come again and again. Where the value is infinite
/// too, as that of log x is, the steps themselves have to stop short.
/// </summary>
internal sealed class BoundarySingularity(Domain domain)
{
    private bool isSeen, isOnEdge, isBottomless;
    private int testsLeft = 3;

    /// <summary>Once there is a cliff, moves an anchor inwards, the less the shorter the step that led to it.</summary>
    public void Avoid(Span<double> anchor, double reach, double interval)
    {
        var (depth, inset) = (domain.Depth(anchor), 0.5 * reach / domain.Diameter());
        if (isSeen && depth < inset * domain.InnerRadius)
            Vec.Blend(anchor, domain.Center, inset, anchor);

        // A stencil that is not tiny beside the step is too likely to lie across a kink.
        isOnEdge = depth < interval && interval < 1e-4 * reach;
    }

    /// <summary>Takes the share by which the slope changed within the stencil at the latest anchor.</summary>
    public void Observe(double change) => isSeen |= isOnEdge && change > 0.01;

    /// <summary>Whether the objective is known to fail at a point for being on the edge.</summary>
    public bool Swallows(ReadOnlySpan<double> point) => isBottomless && Touches(point);

    /// <summary>Finds out whether a point that failed on the edge would have answered just inside it.</summary>
    public IEnumerable<Probes> Examine(double[] failed)
    {
        if (isBottomless || testsLeft == 0 || !Touches(failed))
            yield break;
        testsLeft--;
        Vec.Blend(failed, domain.Center, 1e-6, failed);
        var inside = new Points(domain.Dimension).Add(failed, seed: 0);
        yield return inside;
        isBottomless = !double.IsNaN(inside.Values[0]);
    }

    private bool Touches(ReadOnlySpan<double> point) => domain.Depth(point) < 1e-12 * domain.Diameter();
}
