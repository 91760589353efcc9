using Glissade.Methods.Fronts;
using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;
using static System.FormattableString;

namespace Glissade.Analysis;

/// <summary>The members that a result gives of a front, and what a user should know of them.</summary>
internal sealed class FrontClaims
{
    // Members that are nearer than this share of the front in every objective are one.
    private const double Spacing = 1e-3;

    // An exact front is one point if it spans no more than this share of how the first calls differed.
    private const double NoConflictShare = 1e-4;

    // Doubt is judged at about so many members. It counts as at most the second share of an objective's range, or a
    // vague model would be left with no front.
    private const int Sampled = 16;
    private const double MostDoubt = 0.05;

    private readonly SolverContext context;
    private readonly IFrontPredictor? model;
    private readonly Func<double[], double[]> toUser;

    /// <param name="context">The run or the study.</param>
    /// <param name="predicted">Its front, unless that consists of exact calls.</param>
    /// <param name="answer">Its answer, which is a member unless there are none.</param>
    /// <param name="toUser">Gives a member's point in the user's units.</param>
    public FrontClaims(SolverContext context, PredictedFront? predicted, Call answer, Func<double[], double[]> toUser)
    {
        (this.context, model, this.toUser) = (context, predicted?.Model, toUser);
        var archive = context.Ledger.Archive!;
        if (Lack(predicted, hasValue: double.IsFinite(answer.Value)) is { } lack)
        {
            // Until a restarted run has one, it keeps that which its journal has.
            if (!context.Options.IsRestart || context.Iterations > 0)
                Notes.Add($"There is no front: {lack}.");
            return;
        }
        var (known, scale) = (predicted?.Members ?? archive.Members, predicted?.Scale ?? archive.Scale);
        var own = model?.Predict(answer.Point) ?? Member.Of(answer, context.Criterion);
        var unclear = Array.ConvertAll(context.Criterion.Objectives, objective => Unclear(objective, known));
        Member[] members = [.. scale.Spread(Rivals(own, known, scale, unclear), Spacing, first: own)];
        var isPoint = unclear.Index().All(each => IsLevel(each.Index, members, each.Item));
        Members = [.. (isPoint ? [own] : members).OrderBy(member => member.Call.Value).Select(Describe)];
        Notes.AddRange(isPoint ? [NoConflict()] : Cautions(members, scale));
    }

    public FrontMember[] Members { get; } = [];

    public List<string> Notes { get; } = [];

    private string? Lack(PredictedFront? predicted, bool hasValue)
    {
        if (predicted is null && hasValue && context.Noise.IsNoisy)
            return "under noise it takes more calls";
        var exists = predicted?.IsFeasible ?? (hasValue && context.Ledger.Archive!.Members.Count > 0);
        return exists ? null : "the calls so far show no point that has every objective and meets the limits";
    }

    /// <summary>
    /// With the answer, and without those that give up a great deal for next to nothing. For a model, that is a whole
    /// range for less than its doubt.
    /// </summary>
    private static Member[] Rivals(Member own, IReadOnlyList<Member> known, FrontScale scale, double[] unclear)
    {
        var doubts = Array.ConvertAll(scale.Varying, j => Math.Min(unclear[j] / scale.RangeOf(j), MostDoubt));
        List<(Member Member, double[] Mixed)> kept = [];
        foreach (var member in known.Where(each => !each.Covers(own) && !own.Covers(each)))
        {
            var mixed = scale.Of(member.Objectives);
            Vec.Move(mixed, mixed.Sum(), doubts, mixed);
            kept.TryJoin((Member: member, Mixed: mixed), each => each.Mixed);
        }
        return [own, .. kept.Select(each => each.Member)];
    }

    /// <summary>The difference in an objective that a model cannot tell from none. Zero for calls.</summary>
    private double Unclear(Response objective, IReadOnlyList<Member> members) =>
        Significance.Likely * Statistics.Median(members.Chunk(1 + members.Count / Sampled)
            .Select(some => model?.ErrorOf(some[0], objective)?.Relative ?? 0));

    private bool IsLevel(int objective, Member[] members, double unclear)
    {
        var values = Array.ConvertAll(members, member => member.Objectives[objective]);
        return values.Max() - values.Min()
            <= (model is null ? NoConflictShare * context.Ledger.Archive!.FirstSpread(objective) : unclear);
    }

    private string NoConflict() => "The front is one point: no conflict between the objectives was found"
        + (model is null ? "." : " that is larger than the doubt about the predictions.");

    private IEnumerable<string> Cautions(Member[] members, FrontScale scale)
    {
        var names = context.Criterion.Objectives.Where((_, j) => !scale.Varying.Contains(j))
            .Select(each => each.Index == 0 ? "the value" : $"'{context.Criterion.Outputs[each.Index - 1].Name}'");
        if (names.ToArray() is [_, ..] constant)
            yield return $"These objectives did not vary, and had no part in the front: {string.Join(", ", constant)}.";
        var open = members.SelectMany(
            each => context.Domain.IsTruncated ? context.Domain.NearOpenBounds(each.Point) : []);
        if (open.ToArray() is [var variable, ..])
        {
            yield return Invariant($"The front may go on: variable {variable + 1} was followed only so far. ")
                + "Give it a bound, or a larger start.";
        }
        if (model?.Features.Free.Length > Features.MostNumbers)
            yield return "With so many variables under noise the front is rough, and may be far from the best.";
    }

    private (double? Error, (double Low, double High)? Interval) Doubt(Member member, Response response) =>
        (response.Of(member.Call), model?.ErrorOf(member, response)) is (var mean, { } error)
            ? (error.Deviation, (mean - error.Reach, mean + error.Reach))
            : (null, null);

    private FrontMember Describe(Member member)
    {
        var (criterion, (error, interval)) = (context.Criterion, Doubt(member, Response.Value));
        return new()
        {
            X = toUser(member.Point),
            Space = context.Options.Space,
            Value = context.Values.ToUser(criterion.Possible(member.Call.Value)),
            StandardError = context.Values.SizeToUser(error),
            Interval = context.Values.ToUser(
                interval is var (low, high) ? (criterion.Possible(low), criterion.Possible(high)) : null),
            Outputs = model is null
                ? OutputClaims.Of(criterion, member.Call.Outputs)
                : [.. Enumerable.Range(0, context.OutputCount).Select(output => Predicted(member, output))],
        };
    }

    private MeasuredOutput Predicted(Member member, int output)
    {
        var (criterion, (error, interval)) = (context.Criterion, Doubt(member, Response.Output(output)));
        return new(criterion.Outputs[output])
        {
            Value = member.Call.Outputs[output],
            StandardError = error,
            Interval = interval,
            Feasibility = OutputClaims.Worst(OutputClaims.LimitsOf(criterion, output)
                .Select(limit => OutputClaims.Judge(criterion, limit, interval ?? (double.NaN, double.NaN)))),
        };
    }
}
