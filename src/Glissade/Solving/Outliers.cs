using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// Calls that differ from the answer far more than others do at a like distance from it. A rare event looks so, and so
/// does a jump or a steep wall.
/// </summary>
internal static class Outliers
{
    // A call is compared with so many that are nearer, and as many that are farther.
    private const int Neighbors = 5;

    // The slopes of a smooth response differ with the direction, but seldom by more than this factor from their median.
    private const double LeastRatio = 15;

    // Of the calls next to one on a wall, some are high too: so many of them, by at least this share of its height.
    private const int HighNeighbors = 2;
    private const double HighShare = 0.2;

    // A wall is likelier than chance beyond this nearest share of the calls.
    private const double NearShare = 0.4;

    /// <summary>Each with its difference from a level, from the nearest on.</summary>
    public static IEnumerable<(Call Call, double Difference)> Around(
        double[] point, IEnumerable<Call> calls, Response response, double level) =>
        Among(ByDistance(point, calls), response, level, share: 1);

    /// <summary>The differences of those that seem to be chance, as they are near and stand alone.</summary>
    public static IEnumerable<double> ByChance(double[] point, IEnumerable<Call> calls, Response response, double level)
    {
        var sorted = ByDistance(point, calls);
        bool StandsAlone(Call outlier, double difference) =>
            ByDistance(outlier.Point, sorted.Where(call => call.Seed != outlier.Seed)).Take(Neighbors)
                .Count(call => (response.Of(call) - level) / difference > HighShare) < HighNeighbors;
        return Among(sorted, response, level, NearShare)
            .Where(each => StandsAlone(each.Call, each.Difference)).Select(each => each.Difference);
    }

    private static Call[] ByDistance(double[] point, IEnumerable<Call> calls) =>
        [.. calls.OrderBy(call => Vec.Distance(call.Point, point))];

    private static IEnumerable<(Call Call, double Difference)> Among(
        Call[] sorted, Response response, double level, double share)
    {
        var sizes = Array.ConvertAll(sorted, call => Math.Abs(response.Of(call) - level));
        for (var i = 0; i < share * sorted.Length; i++)
        {
            var like = sizes.AsSpan(Math.Max(i - Neighbors, 0)..Math.Min(i + Neighbors + 1, sizes.Length));
            var smaller = 0;
            foreach (var size in like)
                smaller += LeastRatio * size < sizes[i] ? 1 : 0;
            if (2 * smaller > like.Length)
                yield return (sorted[i], response.Of(sorted[i]) - level);
        }
    }
}
