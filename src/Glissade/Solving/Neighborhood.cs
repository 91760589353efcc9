using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>Distances from a point, with each variable as a share of its own size there.</summary>
internal sealed class Neighborhood
{
    // A variable near zero has no size of its own, and keeps this share of the one that it was searched at.
    private const double LeastShare = 1e-3;

    private readonly double[] center, perSize, offset;

    /// <param name="context">The run.</param>
    /// <param name="center">The point.</param>
    /// <param name="searched">For each variable, the share of its range that a search looked in.</param>
    public Neighborhood(SolverContext context, double[] center, double[] searched)
    {
        var domain = context.Domain;
        (this.center, perSize, offset) = (center, InitialScale.Of(domain, center), new double[center.Length]);
        for (var i = 0; i < perSize.Length; i++)
        {
            var size = Math.Max(perSize[i], LeastShare * searched[i]) * (domain.Upper[i] - domain.Lower[i]);
            perSize[i] = size > 0 ? 1 / size : 0;
        }
    }

    /// <summary>That of the part of the set which is on the scale of a point, or of the start.</summary>
    public static double Diameter(SolverContext context, double[] point) =>
        context.Domain.Diameter() * InitialScale.Covering(context, point).Average();

    public double SizeOf(int variable) => perSize[variable] > 0 ? 1 / perSize[variable] : 0;

    public double DistanceTo(double[] point)
    {
        Vec.Subtract(point, center, offset);
        Vec.Multiply(offset, perSize, offset);
        return Vec.Norm(offset);
    }
}
