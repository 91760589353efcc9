using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Where to begin another search.</summary>
internal static class RandomStart
{
    // A mean of so many vertices is spread over a box, and has few large shares on a simplex, as its optima do.
    private const int Vertices = 4;

    // In a set far wider than the leg's scale, each start may lie this many times as far off as the last.
    private const double ScaleGrowth = 1.5;

    public static double[] Of(Leg leg, int attempt)
    {
        var (random, total) = (leg.Random[-9], 0.0);
        double[] point = [.. leg.Start], direction = [.. point], vertex = [.. point];
        for (var i = 0; i < Vertices; i++)
        {
            random[i].FillGaussian(direction);
            leg.Domain.MinimizeLinear(direction, vertex);
            var weight = -Math.Log(random[i].Uniform);
            Vec.Blend(point, vertex, weight / (total += weight), point);
        }
        var growth = Math.Pow(ScaleGrowth, attempt);
        for (var i = 0; i < point.Length; i++)
            point[i] = double.Lerp(leg.Start[i], point[i], Math.Min(growth * leg.Scale[i], 1));
        leg.Region.Project(point);
        leg.Region.Snap(point);
        return point;
    }
}
