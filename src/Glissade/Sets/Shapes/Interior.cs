using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>The relative interior of a set.</summary>
/// <param name="Bounds">A box around the set.</param>
/// <param name="Hull">The directions in which it extends.</param>
/// <param name="Center">A point deep inside it.</param>
/// <param name="Radius">A ball of this radius about the centre, within the hull, lies in the set.</param>
internal sealed record Interior(Bounds Bounds, HullBasis Hull, double[] Center, double Radius)
{
    /// <summary>
    /// A set that is thinner than this share of its width, in some direction, is flat in that direction.
    /// </summary>
    public const double Flat = 1e-10;

    /// <summary>The thickness below which a set counts as flat, with the rounding of its distance from 0.</summary>
    public static double Thinnest(Bounds bounds)
    {
        var magnitude = Math.Sqrt(bounds.Lower.Select((lower, i) => bounds.Range(i) > 0 ? lower * lower : 0).Sum());
        return Flat * bounds.Diagonal + 16 * Numbers.Epsilon * magnitude;
    }
}
