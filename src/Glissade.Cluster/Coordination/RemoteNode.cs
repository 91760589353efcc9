using System.Net;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Coordination;

/// <summary>A node, from its first reply until the first request that it fails to answer.</summary>
internal sealed class RemoteNode(INode service, IPEndPoint address, ClusterOptions options)
{
    private const int FailureLimit = 10;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<Reply> lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int failuresInARow;
    private bool hasSucceeded, isLogged;

    public bool IsLost => lost.Task.IsCompleted;

    /// <summary>Whether it may be a machine on which the objective cannot run, or no longer can.</summary>
    public bool IsSuspect => !hasSucceeded || failuresInARow >= FailureLimit;

    /// <summary>A request's answer, or null if the node or the way to it has failed.</summary>
    public static async Task<T?> TryAsync<T>(Task<T> request, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return await request.WaitAsync(cancellation);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>The outcome of a call, or null if it was lost with the node.</summary>
    public async Task<Reply?> CallAsync(double[] point, int seed, CancellationToken cancellation)
    {
        var id = Guid.NewGuid();
        Reply? reply = null;
        try
        {
            reply = await AskAsync(service.Begin(id, options.Identity, point, seed), cancellation);
            while (reply?.State == CallState.Running)
                reply = await AskAsync(service.Poll(id), cancellation);
        }
        finally
        {
            if (reply?.State != CallState.Done)
                service.Cancel(id).Ignore();
        }
        if (reply?.State == CallState.Done)
            return Record(reply);
        MarkLost();
        return null;
    }

    /// <summary>Returns when the node is lost. Only a new request finds out at once that a port has closed.</summary>
    public async Task WatchAsync(CancellationToken cancellation)
    {
        try
        {
            do
                await Task.WhenAny(lost.Task, Task.Delay(Heartbeat, cancellation));
            while (!IsLost && await TryAsync(service.GetInfo(), cancellation) is not null);
        }
        finally
        {
            MarkLost();
        }
    }

    private Reply Record(Reply reply)
    {
        if (reply.HasResult)
            (hasSucceeded, failuresInARow) = (true, 0);
        else if (Interlocked.Increment(ref failuresInARow) == FailureLimit && !Interlocked.Exchange(ref isLogged, true))
            options.WriteLog($"Node {address} has failed {FailureLimit} calls in a row. Can the objective run there?");
        return reply;
    }

    private void MarkLost() => lost.TrySetResult(new(CallState.Lost));

    private Task<Reply?> AskAsync(Task<Reply> request, CancellationToken cancellation) =>
        TryAsync(Task.WhenAny(request, lost.Task).Unwrap(), cancellation);
}
