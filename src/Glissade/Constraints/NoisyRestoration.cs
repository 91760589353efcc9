using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>
/// Under noise a multiplier is still settling when the budget ends, and the answer may lie just beyond a limit. So the
/// last calls measure the limits there, and Newton steps along their gradients move it back inside.
/// </summary>
internal sealed class NoisyRestoration(Leg leg)
{
    // It takes so many rounds, each of as many calls as will measure the answer.
    private const int Rounds = 4;

    // A step aims so many standard errors of a round inside a limit.
    private const double SafetyErrors = 1;

    // A noisy gradient looks longer than it is. Steps grow by this factor while they leave this share of the excess.
    private const double Growth = 2.5, ExpectedFall = 0.5;

    // The gradients are means over the last fifty batches or so.
    private const double Memory = 0.98;

    private readonly SolverContext context = leg.Context;
    private readonly Criterion criterion = leg.Context.Criterion;
    private readonly double[][] gradients =
        [.. Enumerable.Range(0, leg.Context.Criterion.LimitCount).Select(_ => new double[leg.Domain.Dimension])];

    private readonly double[] weights = new double[leg.Context.Criterion.LimitCount];
    private readonly Points points = new(leg.Domain.Dimension);

    public int Calls => Rounds * context.Reserve / 2;

    /// <summary>Regresses each constraint on the points of a batch's first scenario.</summary>
    public void Observe(Probes probes, Slopes slopes)
    {
        Call[] calls =
        [
            .. Enumerable.Range(0, probes.Count).TakeWhile(i => probes.Seed(i) == probes.Seed(0))
                .Where(i => !double.IsNaN(probes.Values[i])).Select(i => probes.CallAt(i, leg.Domain.Dimension)),
        ];
        var center = new double[leg.Domain.Dimension];
        Array.ForEach(calls, call => Vec.Move(center, 1.0 / calls.Length, call.Point, center));
        Array.ForEach(calls, call => Vec.Subtract(call.Point, center, call.Point));
        var extent = calls.Sum(call => Vec.Dot(call.Point, call.Point)) / leg.Domain.AffineDimension;
        for (var j = 0; j < criterion.LimitCount && extent > 0; j++)
        {
            var mean = calls.Average(call => criterion.Excess(j, call.Outputs));
            var weight = Math.Min(1 / slopes.Surge(j), 1) / extent;
            Vec.Scale(gradients[j], Memory, gradients[j]);
            foreach (var call in calls)
                Vec.Move(gradients[j], weight * (criterion.Excess(j, call.Outputs) - mean), call.Point, gradients[j]);
            weights[j] = Memory * weights[j] + 1;
        }
    }

    /// <summary>Spends what is left of the leg.</summary>
    public IEnumerable<Probes> Steps()
    {
        double[] answer = [.. leg.Report.Answer], gains = Numbers.Repeat(1, criterion.LimitCount);
        var before = Numbers.Repeat(double.PositiveInfinity, criterion.LimitCount);
        for (var round = Rounds; round > 0 && leg.Remaining >= round; round--)
        {
            var random = leg.Random[-4][context.Evaluations];
            points.Clear();
            for (var i = 0; i < leg.Remaining / round; i++)
                points.Add(answer, random[i].Seed);
            yield return points;
            Moments[] excesses = [.. Enumerable.Range(0, criterion.LimitCount).Select(Excess)];
            if (round > 1 || !TryRetreat(answer, excesses))
            {
                foreach (var (j, g) in excesses.Index())
                {
                    gains[j] *= g.Mean > Error(j, g) && g.Mean > ExpectedFall * before[j] ? Growth : 1;
                    before[j] = g.Mean > 0 ? g.Mean : double.PositiveInfinity;
                    Step(answer, j, gains[j] * (g.Mean + SafetyErrors * Error(j, g)));
                }
            }
            leg.Advance(answer, Moments.Of(points.Values).Mean);
        }
    }

    private Moments Excess(int constraint) =>
        Moments.Of([.. Enumerable.Range(0, points.Count).Select(i => criterion.Excess(constraint, points.Outputs(i)))]);

    private double Error(int constraint, Moments excess) =>
        excess.StandardError ?? leg.Noise.LevelOf(constraint + 1);

    /// <summary>If the steps have failed and the start met the limits, convex ones hold part of the way back.</summary>
    private bool TryRetreat(double[] answer, Moments[] excesses)
    {
        var broken = excesses.Index().Where(g => g.Item.Mean > Significance.Sure * Error(g.Index, g.Item)).ToList();
        if (broken.Count == 0 || criterion.Violation(context.StartOutputs) > 0)
            return false;
        var share = broken.Max(g => g.Item.Mean / (g.Item.Mean - criterion.Excess(g.Index, context.StartOutputs)));
        Vec.Blend(answer, context.Start, share, answer);
        return true;
    }

    private void Step(double[] answer, int constraint, double excess)
    {
        var length = Vec.Norm(gradients[constraint]);
        if (!(excess > 0 && length > 0))
            return;
        var distance = Math.Min(excess * weights[constraint] / length, leg.Diameter / Rounds);
        Vec.Move(answer, -distance / length, gradients[constraint], answer);
        leg.Region.Project(answer);
    }
}
