using Glissade.Methods.GlobalModel;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// Points that keep apart in each variable, as in a Latin hypercube, and in every group of them (Joseph, Gul and Ba,
/// 2015), chosen one at a time. Before that, options are used equally often.
/// </summary>
internal static class SpreadDesign
{
    // Numbers within about this share of their range count as the same.
    private const double Nearness = 0.15;

    /// <summary>Some of the candidates, without end. One comes again only when no other is less crowded.</summary>
    public static IEnumerable<double[]> Of(Features features, double[][] candidates, IEnumerable<double[]> taken)
    {
        var sites = Array.ConvertAll(candidates, features.Of);
        var crowding = new (int Options, double Numbers)[sites.Length];
        void Take(double[] site)
        {
            for (var j = 0; j < sites.Length; j++)
            {
                var apart = sites[j].Zip(site, (one, other) => (one - other) / Nearness).ToArray();
                crowding[j].Options += apart[features.Numbers..].Count(each => each == 0);
                var closeness = Array.ConvertAll(apart[..features.Numbers], each => 1 / (1 + each * each));
                crowding[j].Numbers += closeness.Sum() + closeness.Aggregate((double)closeness.Length, (a, b) => a * b);
            }
        }

        foreach (var point in taken)
            Take(features.Of(point));
        while (Array.IndexOf(crowding, crowding.Min()) is var next)
        {
            yield return candidates[next];
            Take(sites[next]);
        }
    }
}
