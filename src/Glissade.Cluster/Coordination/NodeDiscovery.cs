using System.Diagnostics;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Coordination;

/// <summary>Keeps a monitor for every node in the membership table, and logs refusals and waits.</summary>
internal sealed class NodeDiscovery(
    Membership membership, OrleansClient client, WorkerQueue queue, ClusterOptions options)
{
    /// <summary>How long the start of a run waits for a node that is listed and alive, but does not answer.</summary>
    private static readonly TimeSpan InitialScanTimeout = TimeSpan.FromSeconds(20);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<SiloAddress, NodeMonitor> monitors = [];
    private readonly TaskCompletionSource initialScan = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string[] notices = [];

    /// <summary>Completes when every live node has first answered, and fails if they all refused.</summary>
    public Task InitialScan => initialScan.Task;

    /// <summary>Shorter at first, while the run waits for the initial scan.</summary>
    private TimeSpan PollInterval => InitialScan.IsCompleted ? OrleansClient.Refresh : OrleansClient.Refresh / 5;

    /// <summary>Ends only by cancellation, or because every node refuses before any has served.</summary>
    public async Task PollAsync(CancellationToken cancellation)
    {
        try
        {
            for (; ; await Task.Delay(PollInterval, cancellation))
            {
                if (await membership.ReadAsync(client.Host, cancellation) is var (_, members))
                    await UpdateAsync(members);
                Report();
            }
        }
        catch (Exception e)
        {
            initialScan.TrySetException(e);
            queue.Close(cancellation.IsCancellationRequested ? null : e);
            await UpdateAsync([]);
        }
    }

    private async Task UpdateAsync(Member[] members)
    {
        foreach (var gone in monitors.Keys.Except(members.Select(member => member.Id)).ToArray())
        {
            await monitors[gone].DisposeAsync();
            monitors.Remove(gone);
        }
        foreach (var member in members)
        {
            if (monitors.TryGetValue(member.Id, out var monitor))
                monitor.Member = member;
            else
                monitors[member.Id] = new(member, client, queue, options);
        }
    }

    private void Report()
    {
        var unused = monitors.Values.Where(monitor => monitor is { Member.IsFresh: true, HasServed: false }).ToArray();
        string[] refusals = [.. unused.Select(RefusalBy).OfType<string>()];
        var silent = unused.Length - refusals.Length;
        if (silent == 0 && refusals.Length > 0 && !queue.HasHadWorkers)
            throw new ClusterException(refusals[0]);
        if (silent > 0 && !InitialScan.IsCompleted)
        {
            if (clock.Elapsed < InitialScanTimeout)
                return;
            options.WriteLog($"Redis lists {Plural.Count(silent, "node")} that cannot be reached from here.");
        }

        var waiting = $"No node serves '{options.Problem}' at {membership.Name}: waiting for one to join.";
        string[] now = queue.Count > 0 ? refusals : [.. refusals, waiting];
        foreach (var notice in now.Except(notices))
            options.WriteLog(notice);
        notices = now;
        initialScan.TrySetResult();
    }

    private string? RefusalBy(NodeMonitor monitor) =>
        monitor.Refusal ?? membership.Mismatch(monitor.Member) ?? client.Refusal;
}
