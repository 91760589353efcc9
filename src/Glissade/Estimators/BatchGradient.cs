using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Estimators;

/// <summary>
/// The mean of a batch of gradient samples (Algorithm 1, lines 3 and 4). A batch of any size is asked for chunk by
/// chunk and summed in one order. Samples with a failed call are dropped.
/// </summary>
internal sealed class BatchGradient(SolverContext context, Estimator estimator)
{
    // One lost sample may be chance. So many in a row are taken for a region where the objective fails.
    private const int LeastTries = 4;

    private readonly double[] sum = new double[context.Domain.Dimension], point = [.. context.Start];
    private readonly Backtracking backtracking = new(context.Region, context.Start);
    private long batches, wanted, tried, kept, answered;
    private int open;
    private double total;

    public Samples Samples { get; } =
        context.Options.HasGradient ? new OwnGradients(context) : new Pairs(context, estimator);

    /// <summary>The samples that the rest of the budget pays for.</summary>
    public long Affordable => context.Remaining / Samples.CallsPerSample;

    /// <summary>Whether the batch gave no gradient. The method should then <see cref="Retreat"/>.</summary>
    public bool HasFailed => backtracking.Failures > 0;

    public ReadOnlySpan<double> Mean => sum;

    /// <summary>The mean value of the batch's calls.</summary>
    public double Value => total / answered;

    /// <summary>
    /// Starts a batch, unless the budget is too short. A last batch may be cut to half, which at most doubles its
    /// variance, and a first to any size.
    /// </summary>
    public bool TryBegin(ReadOnlySpan<double> at, long size, double smoothing)
    {
        if (Affordable < (context.Iterations == 0 ? 1 : size - size / 2))
            return false;
        (wanted, tried, kept, answered, total) = (Math.Min(size, Affordable), 0, 0, 0, 0);
        batches++;
        at.CopyTo(point);
        Array.Clear(sum);
        Samples.Aim(at, Math.ScaleB(smoothing, -Math.Clamp(backtracking.Failures - 1, 0, 20)));
        return true;
    }

    /// <summary>Takes in the chunk that was answered, and opens the next in <see cref="Samples"/>, if any.</summary>
    public bool MoveNext()
    {
        Absorb();
        var target = kept > 0 || tried == 0 ? wanted : Math.Min(LeastTries, tried + Affordable);
        open = (int)Math.Clamp(target - tried, 0, Samples.Capacity);
        if (open > 0)
            Samples.Open(context.Random[batches], tried, open);
        else
            Finish();
        return open > 0;
    }

    /// <summary>Moves an iterate towards the last point that answered, and ever further while batches fail.</summary>
    public void Retreat(Span<double> iterate) => backtracking.Retreat(iterate);

    private void Absorb()
    {
        if (open == 0)
            return;
        var values = Samples.Values;
        foreach (var value in values)
        {
            if (!double.IsNaN(value))
                (total, answered) = (total + value, answered + 1);
        }
        for (var i = 0; i < open; i++)
            kept += Samples.TryAdd(i, sum) ? 1 : 0;
        tried += open;

        // On the very edge of a failing region every pair loses one end. The other shows which way is safe.
        if (kept == 0 && values.IndexOfAnyExcept(double.NaN) is >= 0 and var survivor)
        {
            Samples.WritePoint(survivor, backtracking.LastAnswered);
            context.Domain.Project(backtracking.LastAnswered, backtracking.LastAnswered);
        }
    }

    private void Finish()
    {
        Vec.Scale(sum, 1.0 / kept, sum);
        Samples.Finish(sum);
        if (kept > 0 && double.IsFinite(Vec.Norm1(sum)))
            backtracking.Succeed(point);
        else
            backtracking.Fail();
    }
}
