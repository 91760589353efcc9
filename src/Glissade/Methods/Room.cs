using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods;

/// <summary>Keeps narrow probes in the set by moving their centre: moving one of them would bias a slope.</summary>
internal static class Room
{
    private const double MostInset = 1e-3;

    /// <summary>
    /// Moves a point of the set towards its centre until a ball about it fits. False, with the point as it was, if that
    /// would take more than a small share of the way.
    /// </summary>
    public static bool TryMake(Domain domain, Span<double> point, double radius)
    {
        var inset = domain.Depth(point) > radius ? 0 : radius / domain.InnerRadius;
        if (inset <= MostInset)
            Vec.Blend(point, domain.Center, inset, point);
        return inset <= MostInset;
    }
}
