using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// A point of the set where the objective is known to answer: the best by <see cref="Solving.Rank"/> if it is exact.
/// Under noise the best value is mostly luck, so it is the best of the latest batch. It allocates nothing.
/// </summary>
internal sealed class Incumbent(SolverContext context)
{
    private double[]? candidate;

    public double[] Point { get; } = [.. context.Start];

    public double[] Outputs { get; } = [.. Enumerable.Repeat(double.NaN, context.OutputCount)];

    public double[]? Residuals { get; private set; }

    public double Value { get; private set; } = double.PositiveInfinity;

    public Rank Rank => double.IsFinite(Value) ? context.Criterion.RankOf(Value, Outputs) : Rank.Worst;

    public Call ToCall() => new([.. Point], Seed: 0, Value, [.. Outputs]) { Residuals = Residuals };

    public void Consider(Probes probes)
    {
        var isNoisy = context.Noise.IsNoisy;
        if (probes.Placement == Placement.OffHull || (isNoisy && context.Failures == 0))
            return;

        // The search for a front says which of its members is the answer.
        if (!isNoisy && context.Ledger.Archive is { Members.Count: > 0 } && Rank.IsFeasible)
            return;
        var (best, least) = (-1, isNoisy ? Rank.Worst : Rank);
        var values = probes.Values;
        for (var i = 0; i < values.Length; i++)
        {
            var rank = context.Criterion.RankOf(values[i], probes.Outputs(i));
            if (rank.Beats(least) && (probes.PlacementOf(i) == Placement.Inside || IsInside(probes, i)))
                (best, least) = (i, rank);
        }
        if (best < 0)
            return;
        probes.WritePoint(best, Point);
        probes.Outputs(best).CopyTo(Outputs);
        (Value, Residuals) = (least.Value, probes.Residuals(best));
    }

    /// <summary>Begins at a call that has been made.</summary>
    public void Consider(Call call)
    {
        call.Point.CopyTo(Point);
        call.Outputs.CopyTo(Outputs);
        (Value, Residuals) = (call.Value, call.Residuals);
    }

    /// <summary>Passes on batches, and considers each once it has been answered.</summary>
    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            yield return probes;
            Consider(probes);
        }
    }

    public void Rescale(int shift) => Value = double.IsFinite(Value) ? Numbers.Shift(Value, shift) : Value;

    private bool IsInside(Probes probes, int index)
    {
        candidate ??= new double[Point.Length];
        probes.WritePoint(index, candidate);
        return context.Domain.Depth(candidate) > 0;
    }
}
