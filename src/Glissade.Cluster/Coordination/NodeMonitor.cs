using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Coordination;

/// <summary>Keeps a listed node's workers in the queue for as long as it answers and serves this problem.</summary>
internal sealed class NodeMonitor : IAsyncDisposable
{
    private readonly CancellationTokenSource disposed = new();
    private readonly WorkerQueue queue;
    private readonly ClusterOptions options;
    private readonly Task monitoring;

    public NodeMonitor(Member member, OrleansClient client, WorkerQueue queue, ClusterOptions options)
    {
        (Member, this.queue, this.options) = (member, queue, options);
        monitoring = MonitorAsync(client, disposed.Token);
    }

    public Member Member { get; set; }

    public bool HasServed { get; private set; }

    /// <summary>What to tell the user, if the node serves another problem.</summary>
    public string? Refusal { get; private set; }

    public async ValueTask DisposeAsync()
    {
        await disposed.CancelAsync();
        await monitoring.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        disposed.Dispose();
    }

    private async Task MonitorAsync(OrleansClient client, CancellationToken cancellation)
    {
        // Until the client has read the table itself, it has no route to a new node.
        var pause = 2 * OrleansClient.Refresh;
        await (client.Started.IsCompleted ? Task.Delay(pause, cancellation) : client.Started.WaitAsync(cancellation));
        var service = client.ServiceOf(Member);
        for (; Refusal is null; await Task.Delay(pause, cancellation))
        {
            if (await RemoteNode.TryAsync(service.GetInfo(), cancellation) is not { } info)
                continue;
            var other = info.Problem == options.Problem ? "a different one of that name" : $"'{info.Problem}'";
            if (info.Identity == options.Identity)
                await UseAsync(new RemoteNode(service, Member.Address, options), info, cancellation);
            else
                Refusal = $"Node {Member.Address} refuses the problem '{options.Problem}': it serves {other}.";
        }
    }

    private async Task UseAsync(RemoteNode node, NodeInfo info, CancellationToken cancellation)
    {
        var workers = info.Workers;
        var all = queue.Add(node, workers);
        HasServed = true;
        // A fingerprint cannot cover the program, so another name is the only sign of another model.
        var alias = info.Problem == options.Problem ? "" : $" It knows this problem as '{info.Problem}'.";
        options.WriteLog($"Node {Member.Address} joined with {Plural.Count(workers, "worker")}; {all} in all.{alias}");
        await node.WatchAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var left = Plural.Count(queue.Remove(workers), "worker");
        if (!queue.IsClosed)
            options.WriteLog($"Node {Member.Address} is gone, and its calls will be sent again; {left} left.");
    }
}
