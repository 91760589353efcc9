namespace Glissade.Solving;

/// <summary>A point of a front.</summary>
/// <param name="Call">The call there, or what a model predicts of one.</param>
/// <param name="Objectives">Each is the better the smaller it is.</param>
internal sealed record Member(Call Call, double[] Objectives)
{
    public double[] Point => Call.Point;

    public static Member Of(Call call, Criterion criterion) =>
        new(call, criterion.ObjectivesOf(call.Value, call.Outputs));

    public bool Covers(Member other) => Dominance.Covers(Objectives, other.Objectives);

    /// <inheritdoc cref="Dominance.TryJoin"/>
    public bool TryJoin(List<Member> members) => members.TryJoin(this, each => each.Objectives);
}
