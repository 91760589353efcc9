using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// The front of a model. Its members need not have been called, and each rests on all the calls, so none is there by
/// the luck of its own.
/// </summary>
internal sealed class PredictedFront
{
    // Every so many climbs start from any point, since all the members may be in one valley.
    private const int ClimbsPerRestart = 16;

    private readonly Gaps gaps = new();
    private readonly Member[] others;
    private readonly List<Member> members = [];
    private FrontScale? scale;

    /// <param name="model">The model.</param>
    /// <param name="points">At least one. Each may be called.</param>
    public PredictedFront(IFrontPredictor model, IEnumerable<double[]> points)
    {
        (Model, others) = (model, [.. points.Select(model.Predict)]);
        Array.ForEach(others, Add);
    }

    public IFrontPredictor Model { get; }

    /// <summary>While no point is expected to meet the limits, the nearest to them stands for the front.</summary>
    public IReadOnlyList<Member> Members => members.Count > 0 ? members : [others.MinBy(Model.Violation)!];

    public bool IsFeasible => members.Count > 0;

    public FrontScale Scale => scale ??= new(Members, others);

    /// <summary>The balanced member, the ends, and then ever closer ones.</summary>
    public IEnumerable<Member> Spread => Scale.Spread(Members, spacing: 0);

    /// <summary>Makes so many climbs from its gaps and ends.</summary>
    public void Extend(int climbs, RandomKey random)
    {
        var units = Scale;
        for (var k = 0; k < climbs; k++)
        {
            // Later climbs seldom move the ends, and a scale costs as much as one of them.
            units = int.IsPow2(k) ? Scale : units;
            var front = new Maximin(units, Members);
            var gap = k % ClimbsPerRestart == 0
                ? Gap.Away(others[(int)(random[k][0].Uniform * others.Length)])
                : gaps.Choose(Members, front, random[k][0]).First();
            var top = Model.Climb(gap, front, random[k][1]);
            gaps.Record(gap, top.Point, front.Gain(top));
            Add(top);
        }
    }

    private void Add(Member member)
    {
        if (Model.Violation(member) == 0 && member.TryJoin(members))
            scale = null;
    }
}
