using System.Diagnostics;
using Glissade.Cluster.Coordination;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster;

/// <summary>
/// The side of a cluster that runs the method: it sends each call to a node. Nodes may come and go. A call that is lost
/// with its node is sent again and counts once, and with no node left the run waits.
/// </summary>
public sealed class ClusterEvaluator : IEvaluator, IAsyncDisposable
{
    private readonly CancellationTokenSource disposed = new();
    private readonly WorkerQueue queue = new();
    private readonly Membership membership;
    private readonly OrleansClient client;
    private readonly NodeDiscovery discovery;
    private readonly Task discovering;
    private long lostCalls;

    private ClusterEvaluator(Membership membership, ClusterOptions options)
    {
        this.membership = membership;
        client = new OrleansClient(membership, options.Tls);
        discovery = new NodeDiscovery(membership, client, queue, options);
        discovering = discovery.PollAsync(disposed.Token);
    }

    /// <summary>The workers of all nodes now. An asynchronous run keeps as many calls out.</summary>
    public int Workers => queue.Count;

    /// <summary>How often a call was sent again. Each time, the objective may have run once uncounted.</summary>
    public long LostCalls => Interlocked.Read(ref lostCalls);

    /// <summary>Connects to Redis and contacts the nodes that it lists. There need not be any yet.</summary>
    /// <param name="cluster">The cluster, and the name of the problem to be solved.</param>
    /// <param name="cancellation">Gives up connecting.</param>
    /// <exception cref="ClusterException">Redis cannot be reached, or there are nodes and they all refuse.</exception>
    public static Task<ClusterEvaluator> ConnectAsync(ClusterOptions cluster, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(cluster);
        return Task.Run(async () =>
        {
            var evaluator = new ClusterEvaluator(await Membership.ConnectAsync(cluster, cancellation), cluster);
            try
            {
                await evaluator.discovery.InitialScan.WaitAsync(cancellation);
                return evaluator;
            }
            catch
            {
                await evaluator.DisposeAsync();
                throw;
            }
        }, cancellation);
    }

    /// <inheritdoc/>
    /// <exception cref="ClusterException">No node has served yet, and all that have joined refuse.</exception>
    public Task EvaluateAsync(Batch batch, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return Task.Run(() => DispatchAsync(batch, cancellation), cancellation);
    }

    /// <summary>Disconnects. The nodes stay, for the next run.</summary>
    public ValueTask DisposeAsync() => new(Task.Run(async () =>
    {
        if (disposed.IsCancellationRequested)
            return;
        await disposed.CancelAsync();
        await discovering;
        await client.DisposeAsync();
        await membership.DisposeAsync();
    }));

    private async Task DispatchAsync(Batch batch, CancellationToken cancellation)
    {
        var calls = new List<Task>();
        try
        {
            for (var i = 0; i < batch.Count; i++)
            {
                calls.Add(CallAsync(await queue.TakeAsync(cancellation), batch, i, cancellation));
                if (calls.Count > 2 * queue.Count)
                    calls.RemoveAll(call => call.IsCompletedSuccessfully);
            }
        }
        finally
        {
            await Task.WhenAll(calls);
        }
    }

    private async Task CallAsync(Worker worker, Batch batch, int index, CancellationToken cancellation)
    {
        var point = batch.Point(index);
        Reply? reply;
        while ((reply = await CallAsync(worker, point, batch.Seed(index), cancellation)) is null)
        {
            Interlocked.Increment(ref lostCalls);
            worker = await queue.TakeAsync(cancellation);
        }
        if (reply.Failure is { } reason)
            batch.Fail(index, reason);
        else if (batch.IsFit && reply.Residuals is null)
            batch.Fail(index, "a node gave a value, but the run is a fit");
        else if (!batch.IsFit && reply.Residuals is not null)
            batch.Fail(index, "a node gave residuals, but the run is not a fit");
        else if (batch.OutputCount > 0 && (reply.Outputs?.Length ?? 0) is var given && given != batch.OutputCount)
            batch.Fail(index, $"a node gave {Plural.Count(given, "output")}, but the run has {batch.OutputCount}");
        else if (batch.IsFit)
            batch.TellResiduals(index, reply.Residuals, batch.OutputCount > 0 ? reply.Outputs : []);
        else
            batch.Tell(index, reply.ToReading(), batch.OutputCount > 0 ? reply.Outputs : []);
    }

    private async Task<Reply?> CallAsync(Worker worker, double[] point, int seed, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        try
        {
            return await worker.Node.CallAsync(point, seed, cancellation);
        }
        finally
        {
            queue.Return(worker with { LastCall = Stopwatch.GetElapsedTime(began) });
        }
    }
}
