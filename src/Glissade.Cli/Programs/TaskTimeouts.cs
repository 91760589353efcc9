namespace Glissade.Cli.Programs;

internal static class TaskTimeouts
{
    /// <summary>Waits for a task, but no longer than this. It throws only if the wait is cancelled.</summary>
    public static async Task<bool> CompletesWithin(
        this Task task, TimeSpan? time, CancellationToken cancellation = default)
    {
        // Timers reach only a few weeks ahead.
        var limit = time is { TotalMilliseconds: < int.MaxValue } near ? near : Timeout.InfiniteTimeSpan;
        await task.WaitAsync(limit, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }
}
