using Glissade.Sets;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Watches for a slope that is infinite on the edge of the set, as that of √x or x log x is. A plane measured there is
/// so steep that it cuts off next to nothing, and the same step would come again and again.
/// </summary>
internal sealed class BoundarySingularity(Domain domain)
{
    // The slope is singular if it changes by this share within a stencil on the edge. That stencil must be this tiny
    // beside the step, or it is too likely to lie across a kink.
    private const double SingularChange = 0.01, TinyStencil = 1e-4;

    private bool isSeen, isOnEdge;

    /// <summary>Once one is seen, moves an anchor inwards, the less the shorter the step that led to it.</summary>
    public void Avoid(Span<double> anchor, double stepLength, double interval)
    {
        isOnEdge = domain.Depth(anchor) < interval && interval < TinyStencil * stepLength;
        if (isSeen)
            domain.ShiftInward(anchor, domain.InnerRadius * stepLength / (2 * domain.Diameter()));
    }

    /// <summary>Takes the share by which the slope changed within the stencil at the latest anchor.</summary>
    public void Observe(double change) => isSeen |= isOnEdge && change > SingularChange;
}
