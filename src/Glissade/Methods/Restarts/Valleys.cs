using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Methods.Restarts;

/// <summary>The values at which searches from different starts have ended, and what they say about others.</summary>
internal sealed class Valleys(SolverContext context)
{
    // Two searches have found the same valley if their values differ by this share of the gain.
    private const double SameShare = 1e-3;

    private const int MostListed = 3;

    // A descent is bound for a known bottom once it is above it, and this share of its first distance from it.
    private const double NearShare = 0.25;

    private readonly List<double> ends = [];
    private readonly List<(double[] Point, double Value)> bottoms = [];

    /// <summary>
    /// Whether less than half a valley is expected to be still unfound: w(k − 1)/(k − w − 2) in all, after w in k
    /// searches (Boender and Rinnooy Kan, 1987). One valley takes eight searches.
    /// </summary>
    public bool AreAllFound =>
        (ends.Count, Distinct().Count) is var (k, w) && k > w + 2 && w * (k - 1.0) / (k - w - 2) < w + 0.5;

    public double Tolerance => Math.Max(SameShare * (context.Reference - ends.Min()), 2 * context.Noise.Error);

    /// <summary>The value of the known bottom that a descent is bound for, if there is one.</summary>
    public double? Approached(Leg leg, LowestCall now)
    {
        double Width(int i) => Numbers.Scale(leg.Scale[i] * (leg.Domain.Upper[i] - leg.Domain.Lower[i]));
        double Distance(double[] a, double[] b) => Vec.Norm([.. a.Select((entry, i) => (entry - b[i]) / Width(i))]);
        var index = bottoms.FindIndex(bottom => now.Value >= bottom.Value
            && Distance(now.Point, bottom.Point) < NearShare * Distance(leg.Start, bottom.Point));
        return index < 0 ? null : bottoms[index].Value;
    }

    /// <param name="value">Where a search ended.</param>
    /// <param name="bottom">Its point, if that is the bottom of its valley.</param>
    public void Add(double value, double[]? bottom)
    {
        if (bottom is not null)
            bottoms.Add(([.. bottom], value));
        ends.Add(value);
        Report();
    }

    public void Report()
    {
        var others = Distinct()[1..].ConvertAll(other => Invariant($"{context.Values.ToUser(other):G4}"));
        var again = ends.Count(end => end <= ends.Min() + Tolerance);
        var listed = string.Join(", ", others.Take(MostListed)) + (others.Count > MostListed ? " and worse" : "");
        context.Note(NoteTopic.Valleys, (ends.Count, others.Count) switch
        {
            (1, _) =>
                "The objective is not convex, or has steps. No other start was searched to its end, so the answer "
                + "may be a local one, and has no gap.",
            (_, 0) =>
                Invariant($"One valley: {again} searches from different starts ended at this value. The objective ")
                + "is not convex, or has steps, so there is no gap.",
            _ => Invariant($"Several valleys: {again} of {ends.Count} searches ended at this value, and others at ")
                + $"{listed}. The objective is not convex, so a better one may remain, and there is no gap.",
        });
    }

    private List<double> Distinct()
    {
        List<double> distinct = [];
        foreach (var end in ends.Order().Where(end => distinct.Count == 0 || end > distinct[^1] + Tolerance))
            distinct.Add(end);
        return distinct;
    }
}
