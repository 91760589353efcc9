using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Constraints;

/// <summary>
/// The lengths of the gradients of the objective and of each constraint, roughly, from how their values spread within
/// batches. They set the scale of every multiplier and penalty, so that none depends on the user's units.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="memory">The weight that the past keeps at each batch.</param>
internal sealed class Slopes(SolverContext context, double memory)
{
    private readonly Criterion criterion = context.Criterion;

    // One for each constraint, and the objective's last. Means of logarithms, which a steep wall does not dominate.
    private readonly (double Sum, double Weight)[] logs = new (double, double)[context.Criterion.LimitCount + 1];
    private readonly double[] latest = new double[context.Criterion.LimitCount + 1];
    private readonly double[] point = new double[context.Domain.Dimension], mean = new double[context.Domain.Dimension];

    /// <summary>If the objective is flat, any scale will do.</summary>
    public double Objective => Numbers.Scale(Of(criterion.LimitCount));

    /// <summary>Zero if the constraint has shown no slope.</summary>
    public double Of(int constraint) => logs[constraint] is (var sum, > 0 and var weight) ? Math.Exp(sum / weight) : 0;

    /// <summary>How many times steeper than usual a constraint was in the latest batch that showed a slope.</summary>
    public double Surge(int constraint) => latest[constraint] / Numbers.Scale(Of(constraint));

    /// <summary>Reads the calls of a batch that share its first scenario.</summary>
    public void Observe(Probes probes)
    {
        var spreads = new Moments[logs.Length];
        var (count, extent) = (0, 0.0);
        for (var i = 0; i < probes.Count && probes.Seed(i) == probes.Seed(0); i++)
        {
            if (double.IsNaN(probes.Values[i]))
                continue;
            for (var j = 0; j < criterion.LimitCount; j++)
                spreads[j].Add(criterion.Excess(j, probes.Outputs(i)));
            spreads[^1].Add(probes.Values[i]);

            // Welford's recurrence for Σ ‖xᵢ − x̄‖².
            probes.WritePoint(i, point);
            extent += count * Math.Pow(Vec.Distance(point, mean), 2) / ++count;
            Vec.Blend(mean, point, 1.0 / count, mean);
        }
        for (var j = 0; j < logs.Length; j++)
        {
            // A random direction sees 1/n of a gradient's squared length.
            var square = context.Domain.AffineDimension * (count - 1) * spreads[j].Variance / extent;
            if (!double.IsNormal(square))
                continue;
            latest[j] = Math.Sqrt(square);
            logs[j] = (memory * logs[j].Sum + Math.Log(latest[j]), memory * logs[j].Weight + 1);
        }
    }
}
