using Glissade.Constraints;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// A search under noise ends on its limits, where no number of calls could show that they are met. This measures its
/// answer a few times, and moves it inside until the calls that are left are likely to show that.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="random">Gives the scenarios.</param>
internal sealed class Steering(SolverContext context, RandomKey random)
{
    // For each look, the share of the calls that it takes. The answer stays if a proof would succeed though later calls
    // were worse by so many standard errors: few while there are other looks to come.
    private static readonly (double Share, double StayErrors)[] Looks = [(0.1, 0), (0.15, 0.4), (0.15, 0.8)];

    // A step aims for so many.
    private const double AimErrors = 1;

    // Noise makes a slope look steeper than it is, so a step after one that fell short is so many times as long.
    private const double Growth = 2;

    private readonly Criterion criterion = context.Criterion;

    /// <summary>The calls that have been made at the answer as it now is.</summary>
    public List<Call> Calls { get; } = [];

    private InwardStep Inward => field ??= new(context);

    private IEnumerable<int> Limits => Enumerable.Range(0, criterion.LimitCount);

    /// <param name="answer">It is moved.</param>
    /// <param name="total">The calls that will measure it, these included.</param>
    /// <param name="kept">Those of them that must be left.</param>
    public IEnumerable<Probes> Steps(double[] answer, int total, int kept)
    {
        var (left, before) = (total, answer.ToArray());
        var isExact = Limits.All(limit => context.Noise.IsExactIn(criterion.ResponseOf(limit)));
        foreach (var (look, (share, stayErrors)) in Looks.Index())
        {
            var points = new Points(answer.Length) { IsRepeat = true };
            while (points.Count < (isExact ? 1 : Math.Max(share * total, MeanEstimate.FewestCalls - Calls.Count)))
                points.Add(answer, random[look][points.Count].Seed);
            if ((left -= points.Count) < kept)
                yield break;
            yield return points;
            Calls.AddRange(Enumerable.Range(0, points.Count).Select(i => points.CallAt(i, answer.Length)));
            if (Calls.TrueForAll(call => double.IsNaN(call.Value)))
            {
                Move(answer, before);
                yield break;
            }

            Outlook[] outlooks = [.. Limits.Select(limit => Forecast(limit, left, stayErrors))];
            if (Array.TrueForAll(outlooks, outlook => outlook.IsProvable))
                continue;
            answer.CopyTo(before);
            var hasFallenShort = look > 0 && Array.Exists(outlooks, outlook => outlook.IsBroken);
            var canReturn = context.IsStartFeasible && context.Domain.IsHeld(context.Start);
            Move(answer, hasFallenShort && look == Looks.Length - 1 && canReturn
                ? TowardsStart(answer, outlooks)
                : Inward.From(answer, [.. outlooks.Select(each => (each.Now, each.Aim))], hasFallenShort ? Growth : 1));
        }
    }

    private void Move(double[] answer, double[] point)
    {
        context.Guard.Admit(point);
        if (!point.SequenceEqual(answer))
            Calls.Clear();
        point.CopyTo(answer);
    }

    /// <summary>The last resort: convex limits hold at least this share of the way back.</summary>
    private double[] TowardsStart(double[] answer, Outlook[] outlooks)
    {
        var share = outlooks.Index().Where(each => !each.Item.IsProvable).Max(each =>
            (each.Item.Now - each.Item.Aim) / (each.Item.Now - criterion.Excess(each.Index, context.StartOutputs)));
        double[] point = [.. answer];
        Vec.Blend(answer, context.Start, share is > 0 and < 1 ? share : 1, point);
        return point;
    }

    private Outlook Forecast(int limit, int left, double stayErrors)
    {
        var (estimate, side) = (new MeanEstimate(context, criterion.ResponseOf(limit), Calls), criterion.SideOf(limit));
        var (miss, made) = (criterion.Miss(limit, estimate.Mean), estimate.Count);
        double Error(double variance) => estimate.Deviation * Math.Sqrt(variance);
        var roomHere = estimate.Reach(side, made + left) + stayErrors * Error(1.0 / made - 1.0 / (made + left));
        var roomThere = estimate.Reach(side, left) + AimErrors * Error(1.0 / made + 1.0 / left);

        // An exact output needs no room, but a linear step may fall short.
        var aim = -Math.Min(estimate.Deviation > 0 ? roomThere : Math.Max(roomThere, miss), criterion.HalfWidth(limit));
        return new(miss + roomHere <= 0, miss > estimate.Reach(-side, made),
            criterion.SizeOf(limit, miss), criterion.SizeOf(limit, aim));
    }

    /// <summary>What the calls so far say of a limit, with its excess as it is and as it should be.</summary>
    private sealed record Outlook(bool IsProvable, bool IsBroken, double Now, double Aim);
}
