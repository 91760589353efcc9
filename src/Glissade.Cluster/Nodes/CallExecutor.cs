using System.Collections.Concurrent;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Nodes;

/// <summary>Makes a call of any kind, and writes its outputs.</summary>
internal delegate Task<Reply> NodeObjective(double[] point, int seed, double[] outputs, CancellationToken cancellation);

/// <summary>Runs a node's calls. One that is not polled for a whole lease is cancelled.</summary>
internal sealed class CallExecutor(NodeObjective objective, int outputs, int workers, TimeSpan lease)
    : IAsyncDisposable
{
    /// <summary>
    /// A signal to a process group ends the objective's programs a moment before the node gets it. A failure waits
    /// this long, so that such a call is lost and made again, and not counted as a failure of the objective.
    /// </summary>
    private static readonly TimeSpan FailureDelay = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<Guid, (Task<Reply> Reply, CancellationTokenSource Lease)> calls = [];
    private readonly SemaphoreSlim idle = new(workers);
    private readonly CancellationTokenSource closed = new();

    public bool IsClosed => closed.IsCancellationRequested;

    public Task<Reply> BeginAsync(Guid id, double[] point, int seed)
    {
        var call = new CancellationTokenSource();
        calls[id] = (Task.Run(() => CallAsync(point, seed, call.Token)), call);
        call.Token.Register(() => calls.TryRemove(id, out _));
        return PollAsync(id);
    }

    /// <summary>Renews the lease of a call, and waits a small part of it for the outcome.</summary>
    public async Task<Reply> PollAsync(Guid id)
    {
        if (!calls.TryGetValue(id, out var call))
            return new(CallState.Lost);
        call.Lease.CancelAfter(lease);
        await ((Task)call.Reply.WaitAsync(lease / 10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!call.Reply.IsCompleted)
            return new(CallState.Running);
        Cancel(id);
        return await call.Reply;
    }

    public void Cancel(Guid id)
    {
        if (calls.TryGetValue(id, out var call))
            call.Lease.CancelAfter(TimeSpan.Zero);
    }

    public void Close() => _ = closed.CancelAsync();

    /// <summary>Cancels every call, and waits for the objective to return from them.</summary>
    public async ValueTask DisposeAsync()
    {
        Close();
        for (var i = 0; i < workers; i++)
            await idle.WaitAsync();
    }

    private async Task<Reply> CallAsync(double[] point, int seed, CancellationToken leased)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(leased, closed.Token);
        try
        {
            var reply = await EvaluateAsync(point, seed, wanted.Token);
            if (!reply.HasResult)
                await Task.Delay(FailureDelay, wanted.Token);
            wanted.Token.ThrowIfCancellationRequested();
            return reply;
        }
        catch (OperationCanceledException)
        {
            return new(CallState.Lost);
        }
    }

    private async Task<Reply> EvaluateAsync(double[] point, int seed, CancellationToken cancellation)
    {
        await idle.WaitAsync(cancellation);
        try
        {
            double[] results = [.. Enumerable.Repeat(double.NaN, outputs)];

            // On a thread of its own: an objective that blocks must not starve the pool that answers health checks.
            var call = Task.Factory.StartNew(
                () => objective(point, seed, results, cancellation), cancellation, TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            return await call.Unwrap() with { Outputs = outputs > 0 ? results : null };
        }
        catch (Exception e)
        {
            return new(CallState.Done, Failure: e.Message);
        }
        finally
        {
            idle.Release();
        }
    }
}
