using Glissade.Methods.Fronts;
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

    // An interval has so many of the model's deviations on each side: 1.96, and a quarter more, since the kernel is
    // itself a guess and the front is where the model is most hopeful.
    private const double Deviations = 2.45;

    private readonly SolverContext context;
    private readonly FrontModel? model;

    /// <param name="context">The run.</param>
    /// <param name="fill">Its latest search, if that was under noise.</param>
    /// <param name="answer">Its answer, which is a member unless there are none.</param>
    public FrontClaims(SolverContext context, NoisyFill? fill, Measurement answer)
    {
        (this.context, model) = (context, fill?.Front is null ? null : fill.Model);
        var known = fill?.Front is { } front ? (front.IsFeasible ? front.Members : [])
            : context.Noise.IsNoisy || !double.IsFinite(answer.Value) ? []
            : context.Ledger.Archive!.Members;
        if (known.Count == 0)
        {
            Notes.Add("There is no front: the calls so far show no point that has a value and meets the limits.");
            return;
        }
        var scale = fill?.Front?.Scale() ?? context.Ledger.Archive!.Scale;
        var own = model?.Predict(answer.Point)
            ?? Member.Of(new(answer.Point, Seed: 0, answer.Value, answer.Outputs), context.Criterion);
        Member[] members = [.. scale.Spread(Rivals(own, known, scale), Spacing, first: own)];
        var isPoint = Enumerable.Range(0, own.Objectives.Length).All(j => IsLevel(j, members));
        Members = [.. (isPoint ? [own] : members).OrderBy(member => member.Call.Value).Select(Describe)];
        Notes.AddRange(isPoint ? [NoConflict()] : Cautions(members, scale));
    }

    public FrontMember[] Members { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>With the answer, and without those that give up a great deal for next to nothing.</summary>
    private static Member[] Rivals(Member own, IReadOnlyList<Member> known, FrontScale scale)
    {
        List<Member> mixed = [];
        foreach (var member in known.Where(each => !each.Covers(own) && !own.Covers(each)))
            (member with { Objectives = scale.Of(member.Objectives) }).TryJoin(mixed);
        HashSet<double[]> kept = [.. mixed.Select(member => member.Point)];
        return [own, .. known.Where(member => kept.Contains(member.Point))];
    }

    private bool IsLevel(int objective, Member[] members)
    {
        var values = Array.ConvertAll(members, member => member.Objectives[objective]);
        var response = context.Criterion.Objectives[objective];
        return values.Max() - values.Min() <= (model is null
            ? NoConflictShare * context.Ledger.Archive!.FirstSpread(objective)
            : Significance.Likely * Statistics.Median(
                members.Select(member => model[response].Deviation(model.Features.Of(member.Point)).Relative)));
    }

    private string NoConflict() => "The front is one point: no conflict between the objectives was found"
        + (model is null ? "." : " that is larger than the noise.");

    private IEnumerable<string> Cautions(Member[] members, FrontScale scale)
    {
        var names = context.Criterion.Objectives.Where((_, j) => !scale.Varying.Contains(j))
            .Select(each => each.Index == 0 ? "the value" : $"'{context.Criterion.Outputs[each.Index - 1].Name}'");
        if (names.ToArray() is [_, ..] constant)
            yield return $"These objectives did not vary, and had no part in the front: {string.Join(", ", constant)}.";
        var open = members.SelectMany(
            each => context.Domain.IsTruncated ? context.Domain.NearOpenBounds(each.Point) : []);
        if (open.ToArray() is [var variable, ..])
            yield return Invariant($"The front may go on: variable {variable + 1} has no bound, and was not followed.");
        if (model?.Features is { } features && features.Free.Length > features.Numbers)
            yield return "With so many variables under noise the front is rough, and may be far from the best.";
    }

    private double? Error(Member member, Response response) =>
        model?.Has(response) == true ? model[response].Deviation(model.Features.Of(member.Point)).Whole : null;

    private (double Low, double High)? Interval(Member member, Response response) =>
        (response.Of(member.Call), Deviations * Error(member, response)) is (var mean, { } half)
            ? (mean - half, mean + half)
            : null;

    private FrontMember Describe(Member member) => new()
    {
        X = context.ToUser(member.Point),
        Space = context.Options.Space,
        Value = context.Values.ToUser(member.Call.Value),
        StandardError = context.Values.SizeToUser(Error(member, Response.Value)),
        Interval = context.Values.ToUser(Interval(member, Response.Value)),
        Outputs = model is null
            ? OutputClaims.Of(context.Criterion, member.Call.Outputs)
            : [.. Enumerable.Range(0, context.OutputCount).Select(output => Predicted(member, output))],
    };

    private MeasuredOutput Predicted(Member member, int output)
    {
        var (criterion, interval) = (context.Criterion, Interval(member, Response.Output(output)));
        return new(criterion.Outputs[output])
        {
            Value = member.Call.Outputs[output],
            StandardError = Error(member, Response.Output(output)),
            Interval = interval,
            Feasibility = OutputClaims.Worst(OutputClaims.LimitsOf(criterion, output)
                .Select(limit => OutputClaims.Judge(criterion, limit, interval ?? (double.NaN, double.NaN)))),
        };
    }
}
