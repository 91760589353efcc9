using Glissade.Cluster.Nodes;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Tests;

public class CallExecutorTests
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(5);

    private readonly Guid call = Guid.NewGuid();

    [Fact]
    public async Task A_call_that_is_followed_outlasts_its_lease_and_one_that_is_not_is_cancelled()
    {
        var cancelled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var executor = new CallExecutor(async (x, _, _, cancellation) =>
        {
            if (x.Length == 0)
                cancellation.Register(cancelled.SetResult);
            await Task.Delay(x.Length == 0 ? Timeout.InfiniteTimeSpan : 1.2 * Lease, cancellation);
            return new(CallState.Done, x[0]);
        }, outputs: 0, workers: 2, Lease);
        var orphan = Guid.NewGuid();

        await executor.BeginAsync(orphan, [], 0);
        var reply = await executor.BeginAsync(call, [7], 0);
        while (reply.State == CallState.Running)
            reply = await executor.PollAsync(call);

        Assert.Equal(new(CallState.Done, 7), reply);
        await cancelled.Task.WaitAsync(LocalCluster.WaitLimit);
        Assert.Equal(CallState.Lost, (await executor.PollAsync(orphan)).State);
    }

    [Fact]
    public async Task A_call_that_dies_with_its_node_is_lost_and_not_failed()
    {
        CallExecutor? executor = null;
        await using var disposal = executor = new CallExecutor((_, _, _, _) =>
        {
            executor!.Close();
            throw new IOException("The worker was killed.");
        }, outputs: 0, workers: 1, LocalCluster.WaitLimit);

        Assert.Equal(CallState.Lost, (await executor.BeginAsync(call, [], 0)).State);
    }
}
