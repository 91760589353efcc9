using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// The front of a model. Its members need not have been called, and each rests on all the calls, so none is there by
/// the luck of its own.
/// </summary>
internal sealed class PredictedFront
{
    // A climb has so many starts and steps.
    private const int Starts = 3, Steps = 10;

    private readonly FrontModel model;
    private readonly FrontStep step;
    private readonly Func<double[], bool> isSafe;
    private readonly Gaps gaps = new();
    private readonly Member[] others;
    private readonly List<Member> members = [];

    /// <param name="model">It has been fitted.</param>
    /// <param name="step">Climbs on that model.</param>
    /// <param name="points">At least one. Each may be called.</param>
    /// <param name="isSafe">Whether a call at a point is expected to give a value.</param>
    public PredictedFront(FrontModel model, FrontStep step, IEnumerable<double[]> points, Func<double[], bool> isSafe)
    {
        (this.model, this.step, this.isSafe, others) = (model, step, isSafe, [.. points.Select(model.Predict)]);
        Array.ForEach(others, Add);
    }

    /// <summary>While no point is expected to meet the limits, the nearest to them stands for the front.</summary>
    public IReadOnlyList<Member> Members => members.Count > 0 ? members : [others.MinBy(step.Violation)!];

    public bool IsFeasible => members.Count > 0;

    public FrontScale Scale() => new(Members, others);

    /// <summary>Makes so many climbs from its gaps and ends.</summary>
    public void Extend(int climbs, RandomKey random)
    {
        for (var k = 0; k < climbs; k++)
        {
            var front = new Maximin(Scale(), Members);
            var gap = gaps.Choose(Members, front, random[k][0]).First();
            var start = step.Starts(gap, random[k][1]).Take(Starts)
                .Select(model.Predict).MinBy(each => step.Judge(each, front, optimism: 0).Rank)!;
            var top = step.Climb(start, front, gap.Width, Steps) ?? gap.Member;
            gaps.Record(gap, top.Point, front.Gain(top));
            Add(top);
        }
    }

    private void Add(Member member)
    {
        if (step.Violation(member) == 0 && isSafe(member.Point))
            member.TryJoin(members);
    }
}
