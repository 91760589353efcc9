using System.Net;

namespace Glissade.Cluster;

/// <summary>A node, from its greeting until the first request that it fails to answer.</summary>
internal sealed class RemoteNode(INode service, IPEndPoint address, ClusterOptions options)
{
    private const int Suspicious = 10;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<Reply> lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int failuresInARow;
    private bool hasSucceeded, isNamed;

    public bool IsLost => lost.Task.IsCompleted;

    /// <summary>Whether it may be a machine on which the objective cannot run, or no longer can.</summary>
    public bool IsSuspect => !hasSucceeded || failuresInARow >= Suspicious;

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
                reply = await AskAsync(service.Follow(id), cancellation);
        }
        finally
        {
            if (reply?.State != CallState.Done)
                service.Abandon(id).Ignore();
        }
        if (reply?.State == CallState.Done)
            return Noted(reply);
        Lose();
        return null;
    }

    /// <summary>Returns when the node is lost. Only a new request finds out at once that a port has closed.</summary>
    public async Task WatchAsync(CancellationToken cancellation)
    {
        try
        {
            do
                await Task.WhenAny(lost.Task, Task.Delay(Heartbeat, cancellation));
            while (!IsLost && await TryAsync(service.Greet(), cancellation) is not null);
        }
        finally
        {
            Lose();
        }
    }

    private Reply Noted(Reply reply)
    {
        if (double.IsFinite(reply.Value))
            (hasSucceeded, failuresInARow) = (true, 0);
        else if (Interlocked.Increment(ref failuresInARow) == Suspicious && !Interlocked.Exchange(ref isNamed, true))
            options.Say($"Node {address} has failed {Suspicious} calls in a row. Can the objective run there?");
        return reply;
    }

    private void Lose() => lost.TrySetResult(new(CallState.Lost));

    private Task<Reply?> AskAsync(Task<Reply> request, CancellationToken cancellation) =>
        TryAsync(Task.WhenAny(request, lost.Task).Unwrap(), cancellation);
}
