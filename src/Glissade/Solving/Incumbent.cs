using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// A point of the set where the objective is known to answer: the best ever seen if it is exact. Under noise the best
/// value is mostly luck, so it is the best of the latest batch. One that meets the limits on outputs beats all others.
/// </summary>
internal sealed class Incumbent(SolverContext context)
{
    private double[]? candidate;

    public double[] Point { get; } = [.. context.Start];

    public double[] Outputs { get; } = [.. Enumerable.Repeat(double.NaN, context.OutputCount)];

    public Rank Rank { get; private set; } = Rank.Worst;

    public double Value => Rank.Value;

    public void Consider(Probes probes)
    {
        var isNoisy = context.Noise.IsNoisy;
        if (probes.Placement == Placement.OffHull || (isNoisy && context.Failures == 0))
            return;
        var (best, least) = (-1, isNoisy ? Rank.Worst : Rank);
        var values = probes.Values;
        for (var i = 0; i < values.Length; i++)
        {
            var rank = context.Limits.RankOf(values[i], probes.Outputs(i));
            if (rank.Beats(least) && (probes.Source(i).Placement == Placement.Inside || IsInside(probes, i)))
                (best, least) = (i, rank);
        }
        if (best < 0)
            return;
        probes.WritePoint(best, Point);
        probes.Outputs(best).CopyTo(Outputs);
        Rank = least;
    }

    public void Rescale(int shift) => Rank = Rank with { Value = Numbers.Shift(Value, shift) };

    private bool IsInside(Probes probes, int index)
    {
        candidate ??= new double[Point.Length];
        probes.WritePoint(index, candidate);
        return context.Domain.Depth(candidate) > 0;
    }
}
