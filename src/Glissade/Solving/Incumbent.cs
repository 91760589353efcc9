using Glissade.Solving;

namespace Glissade.Driver;

/// <summary>
/// A point of the set where the objective is known to answer: the best ever seen if it is exact. Under noise the best
/// value is mostly luck, so it is the best of the latest batch.
/// </summary>
internal sealed class Incumbent(SolverContext context)
{
    private double[]? candidate;

    public double[] Point { get; } = [.. context.Start];

    public double Value { get; private set; } = double.PositiveInfinity;

    public void Consider(Probes probes)
    {
        var isNoisy = context.Noise.IsNoisy;
        if (probes.Placement == Placement.OffHull || (isNoisy && context.Failures == 0))
            return;
        var (best, least) = (-1, isNoisy ? double.PositiveInfinity : Value);
        var values = probes.Values;
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] < least && (probes.Placement == Placement.Inside || IsInside(probes, i)))
                (best, least) = (i, values[i]);
        }
        if (best < 0)
            return;
        probes.WritePoint(best, Point);
        Value = least;
    }

    private bool IsInside(Probes probes, int index)
    {
        candidate ??= new double[Point.Length];
        probes.WritePoint(index, candidate);
        return context.Domain.Depth(candidate) > 0;
    }
}
