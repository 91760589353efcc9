namespace Glissade.Tests;

/// <summary>Keeps every iteration's snapshot, on the thread that reports it.</summary>
internal sealed class History : List<Snapshot>, IProgress<Snapshot>
{
    /// <summary>The calls of each iteration, for a run that began with a single call.</summary>
    public IEnumerable<long> Calls =>
        this.Select((step, k) => step.Evaluations - (k > 0 ? this[k - 1].Evaluations : 1));

    public static History Of(Func<ReadOnlySpan<double>, double> objective, ConvexSet set, OptimizerOptions options)
    {
        var history = new History();
        Optimizer.Minimize(objective, set, options with { Progress = history, Noise = Noise.None });
        return history;
    }

    public void Report(Snapshot value) => Add(value);
}
