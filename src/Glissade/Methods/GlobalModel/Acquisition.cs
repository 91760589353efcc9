using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.GlobalModel;

/// <summary>
/// Finds where a <see cref="Landscape"/> expects the most improvement within the limits (Jones, Schonlau and Welch,
/// 1998; Gardner and others, 2014), and where it is lowest.
/// </summary>
internal sealed class Acquisition(Leg leg, Landscape landscape)
{
    // Climbs begin at so many of the best observations, and as many of the best among so many random points. Each
    // tries so many changes, and so many more for each variable.
    private const int Starts = 2, Draws = 100, Changes = 40, ChangesPerVariable = 5;

    // A kernel that is fitted to few calls is too sure of itself, so its deviations count so many times.
    private const double Doubt = 1.5;

    // Only a gain beyond this share of the values' spread counts, or it would call one place over and over.
    private const double LeastGain = 0.1;

    // Doubt is greatest at the corners, which seldom pay. So the improvement is weighed by a Gaussian about the best
    // numbers. It narrows, until there are so many observations a variable, to this share of their extents.
    private const double FocusedAfter = 10, FocusWidth = 0.16;

    // Under noise the answer is judged with so many standard deviations added.
    private const double Caution = 0.5;

    // A fit allows for at most so many of the calls that are out.
    private const int MostPending = 32;

    private readonly HillClimb climb =
        new(leg, landscape.Features, () => [.. landscape.Observations.Select(each => each.Point)]);
    private long searches;

    /// <summary>Distinct points, best first. There are none if it finds no point that is left to call.</summary>
    /// <param name="count">At most so many.</param>
    /// <param name="pending">Those whose calls are out.</param>
    /// <param name="replicates">The calls that each is to get.</param>
    /// <param name="handicap">A point with less of it comes first, whatever it promises or how far it is.</param>
    public List<double[]> Propose(
        int count, List<double[]> pending, int replicates, Func<double[], int>? handicap = null)
    {
        if (!landscape.HasValues)
            return [];
        double[][] latest = [.. pending.TakeLast(MostPending)];
        landscape.Fit(latest);
        var (known, random) = (Ranked(deviations: 0, count), leg.Random[++searches]);
        var level = latest.Select(point => landscape.Predict(point).RankAt(0)).Append(known[0].Rank).Min();
        var aim = level.FeasibleValue - LeastGain * landscape.Spread;
        var noise = leg.Noise.IsExact ? 0 : landscape.Noise / Math.Sqrt(replicates);
        double Cost(double[] point) =>
            (handicap is null ? Remoteness(point, known[0].Point) : 0)
            - LogImprovement(landscape.Predict(point), aim, noise);
        Rank RankOf(double[] point) =>
            IsKnown(point, pending) ? Rank.Worst : new(handicap?.Invoke(point) ?? 0, Cost(point));

        var each = Math.Max(Starts, (count + 1) / 2);
        var drawn = Enumerable.Range(0, Draws + count).Select(k => climb.Draw(known[0].Point, random[-1][k]))
            .OrderBy(RankOf)
            .Where((point, k) => k < each ? leg.Region.TryMeetRules(point) : leg.Domain.Rules?.Allow(point) != false);
        var starts = Enumerable.Range(0, each).Select(k => known[k % known.Count].Point).Concat(drawn.Take(each));
        var changes = (Changes + ChangesPerVariable * landscape.Features.Count) * Starts / each + 1;
        return
        [
            .. starts.Select((start, k) => climb.From(start, RankOf, changes, random[k]))
                .Where(end => end.Rank != Rank.Worst).OrderBy(end => end.Rank).Select(end => end.Point)
                .DistinctBy(point => Vec.Hash(point)).Take(count),
        ];
    }

    /// <summary>The answer under noise. It is a point that was called, which saves the calls to test it.</summary>
    public (double[] Point, double Value) Lowest()
    {
        landscape.Fit(pending: []);
        var lowest = Ranked(Caution, count: 1)[0].Point;
        return (lowest, landscape.ToValue(landscape.Predict(lowest).Means[0]));
    }

    /// <summary>Under noise it is discounted where another call would add little (Huang and others, 2006).</summary>
    private static double LogImprovement(Prediction prediction, double level, double noise)
    {
        var deviation = Doubt * prediction.Deviations[0];
        var ofValue = double.IsFinite(level)
            ? Gaussian.LogExpectedExcess((level - prediction.Means[0]) / deviation) + Math.Log(deviation)
            : 0;
        var total = double.Hypot(deviation, noise);
        return ofValue + prediction.LogFeasibility + Math.Log(deviation * deviation / (total * (total + noise)));
    }

    /// <summary>Minus the logarithm of a point's weight.</summary>
    private double Remoteness(double[] point, double[] best)
    {
        var features = landscape.Features;
        var focus = Math.Min(landscape.Observations.Count / (FocusedAfter * features.Count), 1);
        return Math.Pow(focus / FocusWidth, 2) * features.MeanSquareBetween(point, best) / 2;
    }

    private bool IsKnown(double[] point, List<double[]> pending)
    {
        var outcomes = leg.Scheduler.Outcomes;
        return leg.Noise.IsExact && (outcomes.Recall(outcomes.KeyOf(point)) is not null
            || pending.Exists(other => other.AsSpan().SequenceEqual(point)));
    }

    /// <summary>At least some of the best observed points, in order, with ranks on the model's scale.</summary>
    private List<(double[] Point, Rank Rank)> Ranked(double deviations, int count)
    {
        var answered = landscape.Observations.Where(each => !each.HasFailed);
        Rank Predicted(Observation each) => landscape.Predict(each.Point).RankAt(deviations);
        return leg.Noise.IsExact
            ? [.. answered.OrderBy(landscape.RankOf).Take(Starts + count)
                .Select(each => (each.Point, Predicted(each) with { Violation = landscape.RankOf(each).Violation }))]
            : [.. answered.Select(each => (each.Point, Rank: Predicted(each))).OrderBy(each => each.Rank)];
    }
}
