using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Learns the front of noisy objectives. One model has all the observations, and the calls are scattered around its
/// front, since only points beside that show which way it should move.
/// </summary>
internal sealed class NoisyFill
{
    // The kernel takes so many steps at the first fit, so many while a fit gives few points, and so many after that.
    private const int FirstLessons = 8, EarlyLessons = 2, LateLessons = 1, FewPoints = 5;

    // A fit gives so many points, and one more for each so many observations. As points get more calls the front
    // moves less, so that number grows with the root of theirs, up to the third factor.
    private const int FewestPoints = 2, ObservationsPerPoint = 8, MostGrowth = 3;

    // The model's front gets so many climbs, and keeps so many members for the next fit. At the end it gets the third
    // number, which leaves under a hundredth of a curve's hypervolume between its members.
    private const int Climbs = 4, Kept = 24, LastClimbs = 150;

    // Members come with the ends first and then ever closer. This power favours the first.
    private const double EndBias = 1.5;

    // A point is the best of so many around a member, were its objectives better by so many of their deviations.
    private const int Draws = 4;
    private const double Optimism = 2;

    // They scatter by this share of the extents. From so many calls a variable on it falls by their sixth root, which
    // balances the bias and the noise of a slope (Kiefer and Wolfowitz, 1952).
    private const double FirstScatter = 0.15, WideCalls = 10;

    private readonly Leg leg;
    private readonly FrontModel model;
    private readonly Sample sample;
    private readonly FrontStep step;
    private readonly Replicator replicator;
    private Member[] spread = [];
    private long fits;

    public NoisyFill(Leg leg)
    {
        (this.leg, model, replicator) = (leg, new(leg), new(leg, Sample.Responses));
        (sample, step) = (new(leg.Context, model.Features), new(leg, model));
        foreach (var call in leg.Context.Ledger.Calls)
            sample.Add(call);
    }

    public Features Features => model.Features;

    /// <summary>That of the latest fit, if there has been one.</summary>
    public PredictedFront? Front { get; private set; }

    public IEnumerable<Probes> Call(List<double[]> points) => replicator.Call(points, sample.Add);

    /// <summary>One fit, and its calls.</summary>
    public IEnumerable<Probes> Step()
    {
        var growth = Math.Min((int)Math.Sqrt(replicator.Replicates), MostGrowth);
        var wanted = (FewestPoints + sample.All.Count / ObservationsPerPoint) * growth;
        var lessons = fits == 0 ? FirstLessons : wanted <= FewPoints ? EarlyLessons : LateLessons;
        if (Trace(lessons, Climbs, isWhole: false) is not { } front)
            return Call([leg.Start]);
        var (known, random) = (new Maximin(front.Scale, front.Members), leg.Random[fits][1]);
        var count = Math.Max(wanted, leg.Scheduler.Share);
        return Call([.. Enumerable.Range(0, count).Select(k => Propose(known, random[k]))]);
    }

    /// <summary>Fits every output, and fills in the front for a report.</summary>
    public void Finish() => Trace(EarlyLessons, LastClimbs, isWhole: true);

    private PredictedFront? Trace(int lessons, int climbs, bool isWhole)
    {
        // The oldest of those with the fewest calls go first.
        HashSet<Observation> dropped = [.. sample.All.OrderBy(each => each.Calls).SkipLast(Landscape.Capacity)];
        sample.All.RemoveAll(dropped.Contains);
        if (sample.All.Where(each => !each.HasFailed).ToArray() is not [_, ..] answered)
            return null;
        model.Fit(answered, lessons, isWhole);
        var points = answered.Select(each => each.Point).Concat(spread.Select(each => each.Point));
        Front = new(new NoisyPredictor(model, step, sample), points);
        Front.Extend(climbs, leg.Random[++fits][0]);
        spread = [.. Front.Spread.Take(Kept)];
        leg.Advance(spread[0].Point, spread[0].Call.Value);
        return Front;
    }

    private double[] Propose(Maximin known, RandomKey random)
    {
        var around = spread[(int)(Math.Pow(random[0].Uniform, EndBias) * spread.Length)].Point;
        var scatter = FirstScatter
            / Math.Pow(1 + replicator.Spent / (WideCalls * Math.Max(model.Features.Count, 1)), 1.0 / 6);
        var changesOption = leg.Domain.Choices.Combinations > 1;
        double[] Drawn(int k) => changesOption && k % 2 == 1
            ? step.Moves.Changed(around, random[1][k])
            : step.Moves.Scattered(around, scatter, random[1][k]);
        return Enumerable.Range(0, Draws).Select(k => step.Moves.Finished(model.Predict(Drawn(k)))).OfType<Member>()
            .Where(each => !sample.FailsAround(each.Point, neighbors: 2))
            .MinBy(each => step.Judge(each, known, Optimism).Rank)?.Point ?? around;
    }
}
