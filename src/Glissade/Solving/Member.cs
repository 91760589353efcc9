namespace Glissade.Solving;

/// <summary>A point of a front.</summary>
/// <param name="Call">The call there, or what a model predicts of one.</param>
/// <param name="Objectives">Each is the better the smaller it is.</param>
internal sealed record Member(Call Call, double[] Objectives)
{
    public double[] Point => Call.Point;

    public static Member Of(Call call, Criterion criterion) =>
        new(call, criterion.ObjectivesOf(call.Value, call.Outputs));

    /// <summary>Whether it is as good as another in every objective.</summary>
    public bool Covers(Member other)
    {
        for (var j = 0; j < Objectives.Length; j++)
        {
            if (Objectives[j] > other.Objectives[j])
                return false;
        }
        return true;
    }

    /// <summary>Joins some of which none covers another, unless one covers it. Those that it covers leave.</summary>
    public void TryJoin(List<Member> members)
    {
        if (members.Exists(other => other.Covers(this)))
            return;
        members.RemoveAll(Covers);
        members.Add(this);
    }
}
