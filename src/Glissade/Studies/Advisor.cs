using Glissade.Methods.Fronts;
using Glissade.Methods.GlobalModel;
using Glissade.Methods.ResponseSurfaces;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Studies;

/// <summary>Says, from some results alone, which setting is best and which to try next.</summary>
internal sealed class Advisor
{
    /// <summary>The model takes the latest so many results, as it costs their cube.</summary>
    public const int MostResults = 1000;

    /// <summary>Each residual of a fit has a surface of its own.</summary>
    public const int MostResiduals = 30;

    // Calls spread out until there is one more result than variables, or so many.
    private const int MostSpread = 12;

    // So many points are drawn over the set, and as many near the best few. A batch is chosen among so many of them,
    // which are drawn by this power of their chance to beat the best, were the model to err so many times as much.
    private const int Draws = 250, Leaders = 4, Candidates = 100;
    private const double Selectivity = 3, Optimism = 1.5;

    // Drawn points lie at most this share of the way out from the centre while calls spread, since corners seldom pay.
    private const double SpreadReach = 0.95;

    // A failure at this share of a range from the answer says nothing of it.
    private const double AmpleClearance = 0.5;

    // A front gets so many climbs. Many results make each dear and are a dense front already, so there are at most the
    // second number over theirs. Points are drawn near so many of its members.
    private const int MostClimbs = 40, ClimbsTimesResults = 4000, FrontLeaders = 16;

    private readonly Leg leg;
    private readonly Rounding rounding;
    private readonly Features features;
    private readonly HillClimb climb;
    private readonly Call[] results;

    // The objectives of each result that has them all.
    private readonly double[][] complete;

    public Advisor(SolverContext context, Rounding rounding, Call[] results)
    {
        (this.rounding, this.results) = (rounding, [.. results.TakeLast(MostResults)]);
        var wholeSet = Numbers.Repeat(1, context.Domain.Dimension);
        leg = new(context, context.Start, double.NaN, wholeSet, context.Random[this.results.Length]);
        features = new(leg);
        climb = new(leg, features, known: null);
        Omitted = results.Length - this.results.Length;
        Answered = Array.FindAll(this.results, call => !double.IsNaN(call.Value));
        complete = [.. Answered.Select(call => context.Criterion.ObjectivesOf(call.Value, call.Outputs))
            .Where(objectives => !objectives.Any(double.IsNaN))];
    }

    public int Omitted { get; }

    /// <summary>Null until some call has given a value.</summary>
    public ResponseModel? Model => Answered.Length > 0 ? field ??= new(leg, results) : null;

    /// <summary>Null with one objective, and until some result has all of several.</summary>
    public PredictedFront? Front => leg.Context.Criterion.IsTradeoff && complete.Length > 0 ? field ??= Traced() : null;

    /// <summary>
    /// The setting with the best prediction, or the balanced one of a front. While calls still spread out, it is one
    /// that was tried.
    /// </summary>
    public double[] Best => field ??= rounding.SettingOf(
        Model is null ? leg.Start : IsSpreading || features.Count == 0 || Front is not null ? Ranked[0] : Climbed());

    /// <summary>Whether the results are too few to say where to look, or are all alike.</summary>
    public bool IsSpreading => complete.Length < Math.Min(features.Count + 1, MostSpread)
        || Array.TrueForAll(complete, objectives => objectives.SequenceEqual(complete[0]));

    private Call[] Answered { get; }

    private StudyPredictor Predictor => new(leg, Model!, rounding, IsAsClear);

    /// <summary>Members of the front, or else the best of the points that were tried, best first.</summary>
    private double[][] Ranked => field ??= Front is { } front
        ? [.. front.Spread.Take(FrontLeaders).Select(member => member.Point)]
        : [.. Tried(Answered.OrderBy(call => Model!.RankOf(call.Point))).Take(Leaders).OrderBy(RankOfSetting)];

    /// <summary>Settings to try, beside some that are not to be asked for again.</summary>
    public List<double[]> Propose(int count, IReadOnlyList<double[]> open)
    {
        var random = leg.Random[2][open.Count];
        var points = features.Count == 0 ? Enumerable.Repeat(leg.Start, count)
            : IsSpreading ? Spread(count, open, random)
            : Informative(count, open, random);
        return [.. points.Take(count).Select(rounding.SettingOf)];
    }

    private double[] Climbed()
    {
        var lowest = new SurfaceMinimum(leg, Model!, point => Model!.Value(point).Mean / Model.Range)
            .From(Ranked[0], RankOfSetting);
        return IsAsClear(lowest, Ranked[0]) ? lowest : Ranked[0];
    }

    private PredictedFront Traced()
    {
        var front = new PredictedFront(Predictor, Tried(Answered).Select(rounding.Rounded));
        if (!IsSpreading && features.Count > 0)
            front.Extend(Math.Min(MostClimbs, ClimbsTimesResults / results.Length), leg.Random[3]);
        return front;
    }

    /// <summary>Nobody knows where failures begin, so a climb may end no nearer to them than it began.</summary>
    private bool IsAsClear(double[] end, double[] start)
    {
        double Clearance(double[] point) => results.Where(call => double.IsNaN(call.Value))
            .Select(call => features.Distance(features.Of(call.Point), features.Of(point)))
            .Append(AmpleClearance).Min();
        return Clearance(end) >= Clearance(start);
    }

    private Rank RankOfSetting(double[] point) => Model!.RankOf(rounding.Rounded(point));

    /// <summary>The allowed points nearest to some calls, or else the start.</summary>
    private IEnumerable<double[]> Tried(IEnumerable<Call> calls) => Allowed(calls.Select(call =>
    {
        double[] nearest = [.. call.Point];
        leg.Domain.Project(call.Point, nearest);
        return leg.Domain.Snap(nearest, call.Point);
    })).DefaultIfEmpty(leg.Start);

    private IEnumerable<double[]> Allowed(IEnumerable<double[]> points) =>
        points.Where(point => leg.Region.TryMeetRules(point)).DistinctBy(point => Vec.Hash(point));

    /// <summary>The first call is the start.</summary>
    private IEnumerable<double[]> Spread(int count, IReadOnlyList<double[]> open, RandomKey random)
    {
        double[] Draw(int k)
        {
            double[] drawn = climb.Draw([.. leg.Domain.Center], random[k]), point = [.. drawn];
            Vec.Blend(leg.Domain.Center, drawn, SpreadReach, point);
            leg.Domain.Lattice?.Hold(point, drawn);
            leg.Domain.Choices.Copy(drawn, point);
            return point;
        }
        double[][] candidates = [leg.Start, .. Allowed(Enumerable.Range(0, Draws + 2 * count).Select(Draw))];
        return SpreadDesign.Of(features, candidates, results.Select(call => call.Point).Concat(open));
    }

    private IEnumerable<double[]> Informative(int count, IReadOnlyList<double[]> open, RandomKey random)
    {
        double[][] points = [.. open, .. Shortlist(Candidates + count, random[0])];
        var design = new BatchDesign(Model!, points, random[1]);
        var uses = points.Take(open.Count).Concat(leg.Noise.IsExact ? results.Select(call => call.Point) : [])
            .CountBy(point => Vec.Hash(point)).ToDictionary();
        for (var j = 0; j < open.Count; j++)
            design.Expect(j);
        while (design.Information() is var information)
        {
            var next = Enumerable.Range(open.Count, points.Length - open.Count)
                .MinBy(j => (design.IsLikelyToFail(j), uses.GetValueOrDefault(Vec.Hash(points[j])), -information[j]));
            yield return points[next];
            uses[Vec.Hash(points[next])] = uses.GetValueOrDefault(Vec.Hash(points[next])) + 1;
            design.Expect(next);
        }
    }

    /// <summary>Distinct points that may be the optimum, or on the front.</summary>
    private IEnumerable<double[]> Shortlist(int count, RandomKey random)
    {
        var (model, best) = (Model!, rounding.PointOf(Best));
        double[] Near(int k) => Enumerable.Range(0, 1 + k % 3).Aggregate(
            k % 2 == 0 && Front is null ? best : Ranked[k / 2 % Ranked.Length],
            (point, j) => climb.Changed(point, random[0][k][j]));
        var drawn = Enumerable.Range(0, Draws + count)
            .SelectMany(k => (double[][])[Near(k), climb.Draw([.. leg.Domain.Center], random[1][k])]);

        var (level, predictor) = (model.Value(best).Mean, Predictor);
        var front = Front is null ? null : new Maximin(Front.Scale, Front.Members);
        double ToBeat(Estimate value) => value.LogChanceWithin(level - value.Mean, Optimism);
        double LogChance(double[] point)
        {
            var site = features.Centered(point);
            return (front is null ? ToBeat(model.Value(point)) : predictor.LogChanceToGain(point, front, Optimism))
                + model.Requirements.Sum(each => each.LogChanceOfMeeting(site, Optimism));
        }

        // The largest of these keys are a weighted sample without replacement (Vieira, 2014).
        double Key(double[] point, int k) => Selectivity * LogChance(point) - Math.Log(-Math.Log(random[2][k].Uniform));
        var sample = Allowed(drawn).Index().OrderBy(each => -Key(each.Item, each.Index)).Select(each => each.Item);
        return Ranked.Prepend(best).Concat(sample).Select(rounding.Rounded)
            .DistinctBy(point => Vec.Hash(point)).Take(count);
    }
}
