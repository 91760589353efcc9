using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Says where a front is to be worked on next: where its members are farthest apart, or at an end, unless that has
/// lately been in vain. So a front in pieces is not stuck on the gaps between them.
/// </summary>
internal sealed class Gaps
{
    // So many members are drawn, beside the ends.
    private const int Drawn = 16;

    // An end counts as a gap of so many times the usual.
    private const double EndFactor = 2;

    // An attempt has paid if it gains this share of the gap. If not, its member keeps the second share of its trust.
    private const double PayingShare = 0.1, Fading = 0.5;

    // Trust is forgotten at so many entries, which gives every member a new chance.
    private const int MostRemembered = 4000;

    private readonly Dictionary<ulong, double> trust = [];

    /// <summary>The most promising members, best first.</summary>
    /// <param name="members">Those of the front.</param>
    /// <param name="front">Their places.</param>
    /// <param name="random">Draws some.</param>
    public IEnumerable<Gap> Choose(IReadOnlyList<Member> members, Maximin front, RandomKey random)
    {
        var all = Enumerable.Range(0, members.Count);
        var ends = front.Scale.Varying.Select((_, k) => all.MinBy(i => front.Places[i][k]));
        var drawn = members.Count <= Drawn
            ? all
            : Enumerable.Range(0, Drawn).Select(k => (int)(random[k].Uniform * members.Count));
        var gaps = drawn.Union(ends).Select(i => At(members, front, i)).ToList();
        var usual = Statistics.Median(gaps.Select(gap => gap.Width));
        return gaps.Select(gap => gap.IsEnd ? gap with { Width = Math.Max(gap.Width, EndFactor * usual) } : gap)
            .OrderByDescending(gap => TrustIn(gap.Member) * gap.Width);
    }

    public static Gap At(IReadOnlyList<Member> members, Maximin front, int index)
    {
        var all = front.Neighbors(index).ToList();
        var known = all.Where(each => each.Index >= 0 && each.Index < members.Count).Distinct()
            .OrderByDescending(each => each.Distance).ToList();
        var (across, width) = known is [var widest, ..] ? (front.Places[widest.Index], widest.Distance) : (null, 1);
        return new(
            members[index], [.. known.Select(each => members[each.Index].Point)], across, width,
            IsEnd: all.Exists(each => each.Index < 0));
    }

    /// <summary>Takes in what an attempt has gained. The point that it led to inherits the trust.</summary>
    public void Record(Gap gap, double[] point, double gain)
    {
        if (trust.Count > MostRemembered)
            trust.Clear();
        var hasPaid = gain > PayingShare * gap.Width;
        var left = hasPaid ? 1 : Fading * TrustIn(gap.Member);
        trust[Vec.Hash(gap.Member.Point)] = trust[Vec.Hash(point)] = left;
    }

    private double TrustIn(Member member) => trust.GetValueOrDefault(Vec.Hash(member.Point), 1);
}

/// <summary>A member of a front, and the room around it.</summary>
/// <param name="Member">The member.</param>
/// <param name="Partners">The points of its neighbours, the farthest first.</param>
/// <param name="Across">The scaled objectives of that one, if there is any.</param>
/// <param name="Width">How far those are.</param>
/// <param name="IsEnd">Whether no member is better in some objective.</param>
internal sealed record Gap(Member Member, double[][] Partners, double[]? Across, double Width, bool IsEnd)
{
    /// <summary>The room around a point that is far from the front.</summary>
    public static Gap Away(Member member) => new(member, Partners: [], Across: null, Width: 1, IsEnd: true);
}
