using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>Notices when workers spend much of their time waiting for the slowest call of a batch.</summary>
internal sealed class UnevenCallDetector(SolverContext context, Func<int> workers, TimeProvider clock)
{
    public const string Remedy = "--asynchronous, or asynchronous = true in [run]";

    // So many batches of several calls, and so many seconds of them, show more than chance or the programs' start.
    private const int FewestBatches = 8;
    private const double FewestSeconds = 3;

    // Below this a batch is timed by its overhead and not by its calls.
    private const double ShortestBatchSeconds = 0.02;

    // Of the time that the workers would be busy if calls were equal.
    private const double LeastBusyShare = 0.65;

    private readonly Lock counting = new();
    private double busy, possible, seconds, evenConcurrency;
    private long latest;
    private int open, batches;
    private bool hasHinted;

    /// <summary>Takes each batch before its calls are made, and returns a hint once at most.</summary>
    public string? Hint(Batch batch)
    {
        lock (counting)
        {
            var all = Math.Max(workers(), 1);
            (open, latest) = (batch.Count, clock.GetTimestamp());
            evenConcurrency = context.Iterations > 0 ? open / Math.Ceiling((double)open / all) : 0;
            var isShown = batches >= FewestBatches
                && seconds >= Math.Max(FewestSeconds, ShortestBatchSeconds * batches);
            batches += evenConcurrency > 1 ? 1 : 0;
            if (hasHinted || context.Options.Method.IsReference || !isShown || busy > LeastBusyShare * possible)
                return null;
            hasHinted = true;
            return $"Calls differ in length, and waiting for the slowest of each batch leaves {busy / seconds:F1} of "
                + $"the {all} workers busy. To use more, solve with {Remedy}. The answer then depends on timing.";
        }
    }

    /// <summary>Takes each answer, from any thread.</summary>
    public void Answered()
    {
        lock (counting)
        {
            var now = clock.GetTimestamp();
            var spent = evenConcurrency > 1 ? clock.GetElapsedTime(latest, now).TotalSeconds : 0;
            busy += spent * Math.Min(open--, workers());
            (possible, seconds, latest) = (possible + spent * evenConcurrency, seconds + spent, now);
        }
    }
}
