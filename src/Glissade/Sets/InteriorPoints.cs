using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>Points of a domain that have room for probes around them.</summary>
internal static class InteriorPoints
{
    // A stencil up to this share of the inner radius is moved into the set, which shifts it by about that share.
    private const double LargestStencil = 1e-3;

    /// <summary>
    /// Moves a point of the set towards the centre until a ball of some radius fits about it, but no farther than is
    /// allowed. Returns the radius that does fit. Probes about a moved point stay symmetric, so no slope is biased.
    /// </summary>
    public static double ShiftInward(
        this Domain domain, Span<double> point, double radius, double farthest = double.PositiveInfinity)
    {
        var (depth, inner) = (Math.Max(domain.Depth(point), 0), domain.InnerRadius);
        if (depth >= Math.Min(radius, inner))
            return Math.Min(radius, depth);

        // Depth is concave, so it is at least linear on the way to the centre.
        var needed = Math.Min((radius - depth) / (inner - depth), 1);
        var share = Math.Min(needed, farthest / Vec.Distance(point, domain.Center));
        Vec.Blend(point, domain.Center, share, point);
        return depth + share * (inner - depth);
    }

    /// <summary>
    /// Makes room for a stencil about a point. False, with the point as it was, if that would move it noticeably.
    /// </summary>
    public static bool TryFitStencil(this Domain domain, Span<double> point, double radius)
    {
        if (radius > LargestStencil * domain.InnerRadius)
            return domain.Depth(point) > radius;
        domain.ShiftInward(point, 1.001 * radius);
        return true;
    }

    /// <summary>A point some share of the way from a given one to a random point well inside the set.</summary>
    public static double[] RandomPoint(this Domain domain, ReadOnlySpan<double> from, double share, RandomKey random)
    {
        double[] direction = new double[domain.Dimension], point = new double[domain.Dimension];
        random.FillGaussian(direction);
        domain.MinimizeLinear(direction, point);
        Vec.Blend(point, domain.Center, 0.25, point);
        Vec.Blend(from, point, share, point);
        return point;
    }
}
