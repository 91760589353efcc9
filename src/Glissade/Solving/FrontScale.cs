using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// Takes the units out of the objectives, so that a front runs from 0 to about 1 in each. A constant one is left out.
/// </summary>
internal sealed class FrontScale
{
    /// <summary>
    /// Each objective takes in this share of the others, so that next to nothing in one is never worth a great deal in
    /// another (Ikeda, Kita and Kobayashi, 2001).
    /// </summary>
    public const double Mixing = 1e-3;

    // A range covers at least the first share of the members. While a front is small or one point, it is the second
    // share of how far other calls usually lie above it.
    private const double CoveredShare = 0.9, RiseShare = 0.5;

    // No objective counts as more than so many ranges, so that the squares of places are moderate.
    private const double Farthest = 1e9;

    private readonly double[] ideal, ranges;

    /// <param name="members">At least one.</param>
    /// <param name="others">Some recent calls.</param>
    public FrontScale(IReadOnlyList<Member> members, IReadOnlyList<Member> others)
    {
        var all = Enumerable.Range(0, members[0].Objectives.Length);
        ideal = [.. all.Select(j => members.Min(member => member.Objectives[j]))];
        double Rise(Member member, int j) => Math.Abs(member.Objectives[j] / 2 - ideal[j] / 2);
        IEnumerable<double> Rises(IEnumerable<Member> some, int j) => some.Select(member => Rise(member, j));
        IEnumerable<double> Above(int j) => Rises(others.Concat(members), j).Where(rise => rise > 0).DefaultIfEmpty();
        double Usual(int j) =>
            Math.Max(Statistics.Quantile(Rises(members, j), CoveredShare), RiseShare * Statistics.LowMedian(Above(j)));
        ranges = [.. all.Select(Usual)];
        Varying = [.. all.Where(j => ranges[j] > 0)];
        var ends = Ends(members);
        foreach (var j in Varying)
            ranges[j] = Math.Max(ranges[j], ends.Max(end => Rise(end, j)));
    }

    /// <summary>The objectives that are not constant.</summary>
    public int[] Varying { get; }

    public double RangeOf(int objective) => 2 * ranges[objective];

    /// <summary>A number for each objective that varies.</summary>
    public double[] Of(double[] objectives)
    {
        var (scaled, sum) = (new double[Varying.Length], 0.0);
        for (var k = 0; k < scaled.Length; k++)
        {
            var j = Varying[k];
            sum += scaled[k] = Math.Clamp((objectives[j] / 2 - ideal[j] / 2) / ranges[j], -Farthest, Farthest);
        }
        for (var k = 0; k < scaled.Length; k++)
            scaled[k] += Mixing * sum;
        return scaled;
    }

    /// <summary>The best in each of those.</summary>
    public Member[] Ends(IReadOnlyList<Member> members)
    {
        var scaled = members.Select(member => (Member: member, At: Of(member.Objectives))).ToList();
        return [.. Varying.Select((_, k) => scaled.MinBy(each => each.At[k]).Member)];
    }

    /// <summary>The member whose worst objective is the least bad.</summary>
    public Member Balanced(IEnumerable<Member> members) =>
        members.MinBy(member => Of(member.Objectives).DefaultIfEmpty().Max())!;

    /// <summary>One member, the ends, and then always the farthest from those taken (Gonzalez, 1985).</summary>
    /// <param name="members">Some.</param>
    /// <param name="spacing">No nearer than this.</param>
    /// <param name="first">One of them; by default the balanced one.</param>
    public IEnumerable<Member> Spread(IReadOnlyList<Member> members, double spacing, Member? first = null)
    {
        List<Member> all = [.. members];
        var scaled = all.ConvertAll(member => Of(member.Objectives));
        var distances = Numbers.Repeat(double.PositiveInfinity, all.Count);
        var ends = new Queue<Member>(Ends(all).Prepend(first ?? Balanced(all)));
        while (ends.TryDequeue(out var end) || distances.Max() > spacing)
        {
            var next = end is null ? Array.IndexOf(distances, distances.Max()) : all.IndexOf(end);
            if (distances[next] > spacing)
                yield return all[next];
            for (var i = 0; i < distances.Length; i++)
                distances[i] = Math.Min(distances[i], Distance(scaled[i], scaled[next]));
        }
    }

    /// <summary>The largest difference in any objective.</summary>
    public static double Distance(double[] one, double[] other)
    {
        var largest = 0.0;
        for (var k = 0; k < one.Length; k++)
            largest = double.MaxNative(largest, Math.Abs(one[k] - other[k]));
        return largest;
    }
}
