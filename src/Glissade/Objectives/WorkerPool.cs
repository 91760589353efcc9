using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Glissade.Objectives;

/// <summary>
/// The calling thread and its helpers, which share out a batch when that is quicker. Helpers are threads of their own,
/// started when first needed: the pool would allocate for every batch, and starve if calls block.
/// </summary>
internal sealed class WorkerPool(Func<Caller> newCaller, int workers, CancellationToken cancellation) : IDisposable
{
    // Below these, waking a helper and fetching its results from another core's cache costs more than it saves.
    private const double LeastCallSeconds = 200e-9, LeastBatchSeconds = 20e-6;

    // A part this long hides the cost of claiming it.
    private const double PartSeconds = 5e-6;

    private readonly Caller own = newCaller();
    private readonly List<Thread> helpers = [];
    private readonly SemaphoreSlim wanted = new(0), finished = new(0);
    private double secondsPerCall = double.PositiveInfinity;
    private Batch? shared;
    private int part, unclaimed, unfinished;
    private ExceptionDispatchInfo? fault;
    private volatile bool isDisposed;

    public void Evaluate(Batch batch)
    {
        if (workers == 1)
        {
            own.Call(batch, 0, batch.Count, cancellation);
            return;
        }

        // Cheap calls may turn dear, so a thread that works alone looks at the clock now and then.
        var (began, done) = (Stopwatch.GetTimestamp(), 0);
        for (var size = 4; done < batch.Count && !IsWorthSharing(batch.Count - done); size *= 64)
        {
            var end = Math.Min(done + size, batch.Count);
            own.Call(batch, done, end, cancellation);
            done = end;
            Observe(began, done);
        }
        if (done < batch.Count)
            Share(batch, batch.Count - done);
    }

    public void Dispose()
    {
        isDisposed = true;
        wanted.Release(helpers.Count + 1);
        helpers.ForEach(helper => helper.Join());
        wanted.Dispose();
        finished.Dispose();
    }

    /// <summary>A short delay may be an interrupt, so only a long one raises the estimate at once.</summary>
    private void Observe(long began, int calls)
    {
        var spent = (double)(Stopwatch.GetTimestamp() - began) / Stopwatch.Frequency;
        secondsPerCall = spent > 1e-3 ? spent / calls : Math.Min(spent / calls, 1.1 * secondsPerCall + 1e-9);
    }

    private bool IsWorthSharing(int calls) =>
        calls > 1 && secondsPerCall > LeastCallSeconds && calls * secondsPerCall > LeastBatchSeconds;

    private void Share(Batch batch, int calls)
    {
        var fairShare = (calls - 1) / workers + 1;
        part = own.PrefersLargeParts ? fairShare : (int)Math.Clamp(PartSeconds / secondsPerCall, 1, fairShare);
        (shared, unfinished) = (batch, calls);
        Volatile.Write(ref unclaimed, calls);

        var needed = Math.Min(workers, calls) - 1;
        while (helpers.Count < needed)
        {
            helpers.Add(new Thread(Help) { IsBackground = true, Name = "Glissade worker" });
            helpers[^1].Start();
        }
        if (needed - wanted.CurrentCount is > 0 and var asleep)
            wanted.Release(asleep);

        var began = Stopwatch.GetTimestamp();
        if (Work(own) is > 0 and var made)
            Observe(began, made);
        finished.Wait(CancellationToken.None);
        fault?.Throw();
    }

    private void Help()
    {
        var caller = newCaller();
        while (!isDisposed)
        {
            Work(caller);
            wanted.Wait(CancellationToken.None);
        }
    }

    /// <summary>Claims and answers parts until none is left, and returns the number of calls that it took.</summary>
    private int Work(Caller caller)
    {
        var made = 0;
        while (Volatile.Read(ref unclaimed) is > 0 and var left)
        {
            var count = Math.Min(part, left);
            if (Interlocked.CompareExchange(ref unclaimed, left - count, left) != left)
                continue;

            // Only a claim keeps the batch from being replaced, so it is read after the claim.
            var start = shared!.Count - left;
            try
            {
                caller.Call(shared, start, start + count, cancellation);
            }
            catch (Exception error)
            {
                fault = ExceptionDispatchInfo.Capture(error);
            }
            made += count;
            if (Interlocked.Add(ref unfinished, -count) == 0)
                finished.Release();
        }
        return made;
    }
}
