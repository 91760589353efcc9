using System.Threading.Channels;

namespace Glissade.Cluster.Coordination;

/// <summary>
/// The workers of all nodes. Each gets a call only when it is idle, and the quickest idle one goes first, so slow
/// nodes get less work whether a batch is wide or narrow.
/// </summary>
internal sealed class WorkerQueue
{
    private readonly Channel<Worker> idle = Channel.CreateUnboundedPrioritized<Worker>(new()
    {
        // Untried workers come first, one from each node in turn.
        Comparer = Comparer<Worker>.Create((a, b) => (a.LastCall, a.Number).CompareTo((b.LastCall, b.Number))),
    });

    private int count;
    private TimeSpan usualCall;

    public int Count => count;

    public bool HasHadWorkers { get; private set; }

    public bool IsClosed { get; private set; }

    /// <summary>Adds a node's workers, and returns the new total.</summary>
    public int Add(RemoteNode node, int workers)
    {
        HasHadWorkers = true;
        for (var number = 0; number < workers; number++)
            idle.Writer.TryWrite(new(node, number, TimeSpan.Zero));
        return Interlocked.Add(ref count, workers);
    }

    /// <summary>Subtracts a lost node's workers from the total. They are dropped when they are dequeued.</summary>
    public int Remove(int workers) => Interlocked.Add(ref count, -workers);

    public async ValueTask<Worker> TakeAsync(CancellationToken cancellation)
    {
        while (true)
        {
            // Unlike ReadAsync, this throws the reason for closing as it is.
            var isOpen = await idle.Reader.WaitToReadAsync(cancellation);
            ObjectDisposedException.ThrowIf(!isOpen, typeof(ClusterEvaluator));
            if (idle.Reader.TryRead(out var worker) && !worker.Node.IsLost)
                return worker;
        }
    }

    public void Return(Worker worker)
    {
        if (!worker.Node.IsSuspect)
        {
            usualCall = worker.LastCall;
            idle.Writer.TryWrite(worker);
            return;
        }
        // A node where every call fails at once would be the quickest of all, and take whole batches.
        var rest = usualCall > worker.LastCall ? usualCall - worker.LastCall : TimeSpan.Zero;
        _ = Task.Delay(rest).ContinueWith(
            _ => idle.Writer.TryWrite(worker with { LastCall = TimeSpan.MaxValue }), TaskScheduler.Default);
    }

    /// <summary>Fails every wait for a worker, now or later.</summary>
    public void Close(Exception? reason)
    {
        IsClosed = true;
        idle.Writer.TryComplete(reason);
    }
}

internal readonly record struct Worker(RemoteNode Node, int Number, TimeSpan LastCall);
