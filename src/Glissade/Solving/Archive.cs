using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The calls within the limits that no other beats in every objective, however long ago they were made. It means
/// nothing under noise. When it is full, the most crowded go.
/// </summary>
internal sealed class Archive(Criterion criterion, int dimension)
{
    // So many give all but a thousandth or two of a curve's hypervolume. Large points get fewer.
    public const int MostMembers = 500;
    private const int FewestMembers = 30, MostNumbers = 200_000;
    private const double KeptShare = 0.8;

    // It remembers so many of the first calls, and of the latest.
    private const int MostRecent = 40;

    private readonly int capacity = Math.Clamp(MostNumbers / dimension, FewestMembers, MostMembers);
    private readonly Queue<Member> recent = [];
    private readonly List<Member> first = [];
    private List<Member> members = [];
    private FrontScale? scale;

    public IReadOnlyList<Member> Members => members;

    /// <summary>While there are no members, that of the latest calls.</summary>
    public FrontScale Scale => scale ??= new(members.Count > 0 ? members : [.. recent], [.. recent]);

    /// <summary>By how much an objective usually differed among the first calls.</summary>
    public double FirstSpread(int objective)
    {
        var values = first.ConvertAll(member => member.Objectives[objective]);
        var middle = Statistics.LowMedian(values);
        return Statistics.LowMedian(values.Select(value => Math.Abs(value - middle)));
    }

    public void Add(Call call)
    {
        var member = Member.Of(call, criterion);
        recent.Enqueue(member);
        if (recent.Count > MostRecent)
            recent.Dequeue();
        scale = null;
        if (first.Count < MostRecent)
            first.Add(member);
        if (criterion.RankOf(call).IsFeasible)
            member.TryJoin(members);
        if (members.Count > capacity)
            members = [.. Scale.Spread(members, spacing: 0).Take((int)(KeptShare * capacity))];
    }

    /// <inheritdoc cref="Ledger.Rewrite"/>
    public void Rewrite(Func<Call, Call?> change)
    {
        Call[] calls = [.. first.Union(members).Union(recent).Select(member => change(member.Call)).OfType<Call>()];
        first.Clear();
        members.Clear();
        recent.Clear();
        Array.ForEach(calls, Add);
    }
}
