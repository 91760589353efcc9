using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>
/// A multiplier method nears a limit from either side, but an exact run may only answer with a call that meets it. This
/// finds one near an iterate, by interpolating towards other calls. For convex limits the first try succeeds.
/// </summary>
internal sealed class Restoration(SolverContext context)
{
    public const int MostCalls = 4;

    // A try goes this share farther than interpolation asks, and the larger one after a try that fell short.
    private const double FirstOvershoot = 1e-6, LaterOvershoot = 0.3;

    private readonly Criterion criterion = context.Criterion;

    // Not the ledger's, since a relaxation of whole numbers may lie between the two.
    private readonly Queue<Call> calls = [];
    private readonly Points trial = new(context.Domain.Dimension);

    /// <summary>The best call that it has seen.</summary>
    public Call? BestCall { get; private set; }

    public Rank Best { get; private set; } = Rank.Worst;

    public void Observe(Probes probes)
    {
        for (var i = 0; i < probes.RecordedCount && probes.Placement == Placement.Inside; i++)
        {
            if (!double.IsNaN(probes.Values[i]))
                Observe(probes.CallAt(i, context.Domain.Dimension));
        }
    }

    public void Observe(Call call)
    {
        calls.Enqueue(call);
        if (calls.Count > Ledger.CapacityFor(call.Point.Length))
            calls.Dequeue();
        if (criterion.RankOf(call) is var rank && rank.Beats(Best))
            (BestCall, Best) = (call, rank);
    }

    public IEnumerable<Probes> From(Call iterate)
    {
        var (point, overshoot) = (new double[iterate.Point.Length], FirstOvershoot);
        for (var attempt = 0; attempt < MostCalls && criterion.Violation(iterate.Outputs) > 0; attempt++)
        {
            var (anchor, share, value) = calls.Append(BestCall ?? iterate)
                .Select(call => Interpolate(iterate, call, overshoot)).MinBy(each => each.Value);
            if (!new Rank(0, value).Beats(Best) || double.IsInfinity(value))
                yield break;
            Vec.Blend(iterate.Point, anchor.Point, share, point);
            yield return trial.Clear().Add(point, seed: 0);
            if (double.IsNaN(trial.Values[0]))
                yield break;
            Observe(trial);
            if (criterion.Violation(trial.Outputs(0)) > 0)
                (iterate, overshoot) = (trial.CallAt(0, point.Length), LaterOvershoot);
        }
    }

    /// <summary>
    /// Where the way to an anchor first meets all limits, and the value there, if everything is linear.
    /// </summary>
    private (Call Anchor, double Share, double Value) Interpolate(Call from, Call anchor, double overshoot)
    {
        var (enters, leaves) = (0.0, 1.0);
        for (var j = 0; j < criterion.LimitCount; j++)
        {
            var (here, there) = (criterion.Excess(j, from.Outputs), criterion.Excess(j, anchor.Outputs));
            if (here > 0)
                enters = Math.Max(enters, there <= 0 ? here / (here - there) : double.PositiveInfinity);
            else if (there > 0)
                leaves = Math.Min(leaves, here / (here - there));
        }
        var share = Math.Min((1 + overshoot) * enters, (enters + leaves) / 2);
        var value = enters < leaves ? double.Lerp(from.Value, anchor.Value, share) : double.PositiveInfinity;
        return (anchor, share, value);
    }
}
