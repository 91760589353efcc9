using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Where searches from different starts have ended, and what that says about other valleys.</summary>
internal sealed class Valleys(Descents descents)
{
    // Two searches of an exact objective have found the same valley if their values differ by this share of the gain.
    private const double SameShare = 1e-3;

    // A descent is bound for a known bottom once it is above it, and this share of its first distance from it.
    private const double NearShare = 0.25;

    // The valleys that may be left unfound. One valley then takes eight searches; under noise, which has another use
    // for the calls, four.
    private const double Unfound = 0.5, UnfoundUnderNoise = 2.1;

    // It keeps so many valleys, and so many bottoms of each, so that a call costs no more late in a long run.
    private const int MostValleys = 50, MostBottoms = 20;

    private readonly List<Valley> all = [];

    /// <summary>The best first.</summary>
    public IReadOnlyList<Valley> All => all;

    /// <summary>After w in k searches, w(k − 1)/(k − w − 2) are expected (Boender and Rinnooy Kan, 1987).</summary>
    public bool AreAllFound => (all.Sum(valley => valley.Visits), all.Count) is (var k, < MostValleys and var w)
        && k > w + 2 && w * (k - 1.0) / (k - w - 2) < w + MayBeUnfound;

    /// <summary>Near a value of zero the gain that counts vanishes, but the ends of descents still differ.</summary>
    public double Tolerance => Math.Max(
        SameShare * Math.Max(descents.Gain, SameShare * descents.WholeGain), 2 * descents.Context.Noise.Error);

    private double MayBeUnfound => descents.Context.Noise.IsExact ? Unfound : UnfoundUnderNoise;

    /// <summary>The known valley whose bottom a descent is bound for, if there is one.</summary>
    public Valley? Approached(Leg leg)
    {
        double Width(int i) => Numbers.Scale(leg.Scale[i] * (leg.Domain.Upper[i] - leg.Domain.Lower[i]));
        double Distance(double[] a, double[] b) => Vec.Norm([.. a.Select((entry, i) => (entry - b[i]) / Width(i))]);
        var now = leg.Report;
        bool IsNear(double[] bottom) => Distance(now.Answer, bottom) < NearShare * Distance(leg.Start, bottom);
        return all.Find(valley => valley.Covers(now.Iterations > 0 ? now.Answer : leg.Start)
            || (now.Estimate >= valley.Rank.Value && valley.Bottoms.Exists(IsNear)));
    }

    /// <summary>The valley with the same value. All that break a limit count as one, as none is an answer.</summary>
    public Valley? Matching(Rank end) => all.Find(valley => end.IsFeasible
        ? Math.Abs(valley.Rank.FeasibleValue - end.Value) <= Tolerance
        : !valley.Rank.IsFeasible);

    /// <summary>Takes in the end of a search.</summary>
    /// <param name="known">Its valley, or null for a new one.</param>
    /// <param name="end">Its rank.</param>
    /// <param name="bottom">Its point, if that is the bottom of its valley.</param>
    public Valley Visit(Valley? known, Rank end, double[]? bottom)
    {
        if (known is null)
            all.Add(known = new());
        known.Level = end.Beats(known.Rank) ? 1 : known.Level + (end == known.Rank ? 1 : 0);
        (known.Rank, known.Visits) = (Rank.Min(known.Rank, end), known.Visits + 1);
        if (bottom is not null && known.Bottoms.Count < MostBottoms)
            known.Bottoms.Add([.. bottom]);
        all.Sort((a, b) => a.Rank.CompareTo(b.Rank));
        if (all.Count > MostValleys)
        {
            all[^2].Visits += all[^1].Visits;
            all.RemoveAt(MostValleys);
        }
        return known;
    }
}

/// <summary>The searches that ended alike.</summary>
internal sealed class Valley
{
    public Rank Rank { get; set; } = Rank.Worst;

    public int Visits { get; set; }

    /// <summary>False if all were given up while they were still gaining, so that it may be no valley at all.</summary>
    public bool IsSettled { get; set; }

    /// <summary>The searches that ended at the very same rank.</summary>
    public int Level { get; set; }

    /// <summary>Several points may share one value, by symmetry or if a variable makes no difference.</summary>
    public List<double[]> Bottoms { get; } = [];

    /// <summary>Under noise a bottom is known only roughly. This says whether a point is within that.</summary>
    public Predicate<double[]> Covers { get; set; } = _ => false;
}
