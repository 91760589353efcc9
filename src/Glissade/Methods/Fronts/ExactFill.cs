using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Fills in and pushes on the front of exact objectives. It fits a model to the calls around a gap, whatever they were
/// made for, and calls what that expects to gain most.
/// </summary>
internal sealed class ExactFill
{
    // A model takes so many calls for each variable and so many more, up to the third number. It chooses them among
    // the members and so many of the latest.
    private const int CallsPerVariable = 4, SpareCalls = 24, MostModelled = 90, MostKept = 1200;

    // The kernel takes so many steps at the first fit, while the model has all the calls, and after that.
    private const int FirstLessons = 8, WholeLessons = 2, LocalLessons = 1;

    // A fit gives one more call for each so many calls a variable that have been made, up to the second number.
    private const int CallsPerFurtherCall = 12, MostCallsPerFit = 12;

    // Those go to gaps of at least this share of the first, or a front would be crowded wherever it is worked on.
    private const double WideShare = 0.4;

    // Objectives are hoped to be better than predicted by this share of their deviations.
    private const double Optimism = 0.5;

    // Steps that keep to the front's own path would never show the slopes across it. So each is moved at random, by
    // this share of its distance from the nearest member.
    private const double Jitter = 0.05;

    // Every so many fits a call goes beyond an end, by between these shares of the extents.
    private const int FitsPerExtrapolation = 6;
    private const double LeastReach = 0.15, MostReach = 0.5;

    // A front of one point may be a local optimum of every objective. Every so many fits then climb from far away.
    private const int FitsPerRestart = 3;

    // A call that misses a limit is followed by at most so many that are moved onto it. An equality takes about four.
    private const int MostRestorations = 8;

    // Up to so many calls a variable, each is worth more thought.
    private const int EarlyCalls = 25;
    private static readonly Effort Early = new(Gaps: 4, Starts: 8, Steps: 20), Late = new(1, 3, 8);

    private readonly Leg leg;
    private readonly SolverContext context;
    private readonly Sample sample;
    private readonly FrontModel model;
    private readonly FrontStep step;
    private readonly Gaps gaps = new();
    private readonly List<Member> pending = [];
    private long seen, fits;

    public ExactFill(Leg leg)
    {
        (this.leg, context, model) = (leg, leg.Context, new(leg));
        (sample, step) = (new(context, model.Features), new(leg, model));
    }

    public Features Features => model.Features;

    /// <inheritdoc cref="FrontStep.CanClimb"/>
    public bool CanClimb => step.CanClimb;

    /// <summary>While no call meets the limits, the nearest to them stands for the front.</summary>
    public IReadOnlyList<Member> Members =>
        Archive.Members.Count > 0 ? Archive.Members : [Member.Of(context.Incumbent.ToCall(), context.Criterion)];

    private Archive Archive => context.Ledger.Archive!;

    private double SeenPerVariable => (double)seen / Math.Max(Features.Count, 1);

    /// <summary>One fit, and its calls. There are none if it has found no new point.</summary>
    public IEnumerable<Probes> Step()
    {
        TakeInCalls();
        var (proposals, before) = (Propose(leg.Random[fits++]), new Maximin(Archive.Scale, Members));
        for (var round = 0; proposals.Count > 0; round++)
        {
            var (points, tried) = (new Points(leg.Domain.Dimension), proposals);
            tried.ForEach(each => points.Add(each.Expected.Point, seed: 0));
            pending.AddRange(tried.Select(each => each.Expected));
            try
            {
                yield return points;
            }
            finally
            {
                tried.ForEach(each => pending.Remove(each.Expected));
            }
            proposals = [];
            foreach (var (k, (gap, expected, missed)) in tried.Index())
            {
                var call = points.CallAt(k, expected.Point, seed: 0);
                var gain = double.IsNaN(call.Value) ? 0 : before.Gain(Member.Of(call, context.Criterion));
                var isFeasible = context.Criterion.RankOf(call).IsFeasible;
                var mayRetry = !isFeasible && round < MostRestorations && proposals.Count < leg.Remaining;
                if (mayRetry && Restored(call, missed, gain) is { } restored)
                    proposals.Add(new(gap, restored, call));
                else
                    gaps.Record(gap, expected.Point, isFeasible ? gain : 0);
            }
        }
    }

    /// <summary>Null unless the call would have joined the front, had it met the limits.</summary>
    private Member? Restored(Call call, Call? before, double gain) =>
        CanClimb && !double.IsNaN(call.Value) && (gain > 0 || Archive.Members.Count == 0)
            && step.Limits.Restored(call, before) is { } restored && IsNew(restored, taken: [])
            ? restored
            : null;

    private List<Proposal> Propose(RandomKey random)
    {
        var front = new Maximin(Archive.Scale, Members.Concat(pending));
        var chosen = Archive.Members is [var only] && fits % FitsPerRestart == 0
            ? [Gap.Away(only with { Call = only.Call with { Point = Far(only.Point, random[0]) } })]
            : gaps.Choose(Members, front, random[0]).ToList();
        var capacity = Math.Min(CallsPerVariable * Features.Count + SpareCalls, MostModelled);
        if (sample.Nearest(Features.Of(chosen[0].Member.Point), capacity) is not [_, ..] near)
            return [];
        var isLocal = sample.All.Count > capacity;
        model.Fit(near, fits == 1 ? FirstLessons : isLocal ? LocalLessons : WholeLessons);

        var wanted = Math.Min(1 + (int)(SeenPerVariable / CallsPerFurtherCall), MostCallsPerFit);
        chosen = isLocal ? Around(chosen[0], 2 * Math.Max(wanted, leg.Scheduler.Share), front) : chosen;
        var count = (int)Math.Clamp(leg.Remaining, 1, Math.Max(Math.Min(wanted, chosen.Count), leg.Scheduler.Share));
        var effort = SeenPerVariable < EarlyCalls ? Early : Late;
        List<Proposal> proposals = [];
        HashSet<ulong> taken = [.. pending.Select(member => Vec.Hash(member.Point))];
        for (var k = 0; k < count; k++)
        {
            var tried = effort.Gaps > 1 ? [.. chosen.Take(effort.Gaps)] : chosen.GetRange(k % chosen.Count, 1);
            var (gap, best) = tried
                .Select((each, g) => (Gap: each, Best: Best(each, front, effort, taken, random[1 + k][g])))
                .MinBy(each => each.Best is null ? Rank.Worst : step.Judge(each.Best, front, Optimism).Rank);
            if (best is null)
            {
                gaps.Record(gap, gap.Member.Point, gain: 0);
                continue;
            }
            front.Add(step.Judge(best, front, Optimism).Place);
            taken.Add(Vec.Hash(best.Point));
            proposals.Add(new(gap, best));
        }
        if (fits % FitsPerExtrapolation == 0 && leg.Remaining > count
            && Extrapolate(front, random[-1]) is { } far && IsNew(far, taken))
            proposals.Add(new(Gap.Away(far), far));
        return proposals;
    }

    /// <summary>A gap, and the wide ones among some near it, which the same model will do for.</summary>
    private List<Gap> Around(Gap first, int count, Maximin front)
    {
        var (members, center) = (Members, Features.Of(first.Member.Point));
        var near = Enumerable.Range(0, members.Count)
            .OrderBy(i => sample.SquareDistance(Features.Of(members[i].Point), center)).Take(count)
            .Select(i => Gaps.At(members, front, i))
            .Where(gap => gap.Member != first.Member && gap.Width >= WideShare * first.Width);
        return [first, .. near.OrderByDescending(gap => gap.Width)];
    }

    /// <summary>An end may be that of one piece only, so the way from the middle to it is followed further.</summary>
    private Member? Extrapolate(Maximin front, RandomKey random)
    {
        if (front.Scale.Ends(Members) is not [_, _, ..] ends)
            return null;
        var (end, middle) = (ends[fits / FitsPerExtrapolation % ends.Length], front.Scale.Balanced(Members));
        var point = step.Moves.Beyond(end.Point, middle.Point, double.Lerp(LeastReach, MostReach, random.Uniform));
        return step.Climb(model.Predict(point), front, spacing: 1, steps: 0);
    }

    private double[] Far(double[] point, RandomKey random) => step.Moves.Scattered(point, MostReach, random);

    private bool IsNew(Member member, HashSet<ulong> taken) => !taken.Contains(Vec.Hash(member.Point))
        && context.Ledger.Find(member.Point) is null && !sample.FailsAround(member.Point, neighbors: 2)
        && !leg.Scheduler.Outcomes.Has(leg.Scheduler.Outcomes.KeyOf(member.Point));

    private Member? Best(Gap gap, Maximin front, Effort effort, HashSet<ulong> taken, RandomKey random)
    {
        var starts = step.Moves.Starts(gap, random[0]).Take(effort.Starts).Select(model.Predict)
            .OrderBy(start => step.Judge(start, front, Optimism).Rank).ToList();
        var top = step.Climb(starts[0], front, gap.Width, effort.Steps);
        if (top is not null && step.CanClimb)
        {
            var square = gap.Partners.Append(gap.Member.Point).Min(each => Features.MeanSquareBetween(each, top.Point));
            var moved = step.Moves.Scattered(top.Point, Jitter * Math.Sqrt(square), random[1]);
            top = step.Climb(model.Predict(moved), front, gap.Width, steps: 0) ?? top;
        }
        return starts.Select(step.Moves.Finished).Prepend(top).OfType<Member>()
            .FirstOrDefault(each => IsNew(each, taken));
    }

    private void TakeInCalls()
    {
        foreach (var call in context.Ledger.Since(seen).Where(call => !call.IsRepeat))
            sample.Add(call);
        seen = context.Ledger.Count;
        if (sample.All.Count <= MostKept + MostKept / 4 + Archive.Members.Count)
            return;
        var latest = sample.All.TakeLast(MostKept).Select(each => each.Point);
        HashSet<double[]> kept = [.. Archive.Members.Select(each => each.Point), .. latest];
        sample.All.RemoveAll(each => !kept.Contains(each.Point));
    }

    /// <summary>A point to call for a gap, and any call there that has missed a limit.</summary>
    private sealed record Proposal(Gap Gap, Member Expected, Call? Missed = null);

    /// <summary>For one call: how many gaps are tried, and the starts and steps of a climb at each.</summary>
    private readonly record struct Effort(int Gaps, int Starts, int Steps);
}
