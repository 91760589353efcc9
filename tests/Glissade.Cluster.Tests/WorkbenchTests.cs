namespace Glissade.Cluster.Tests;

public class WorkbenchTests
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(5);

    private readonly Guid call = Guid.NewGuid();

    [Fact]
    public async Task A_call_that_is_followed_outlasts_its_lease_and_one_that_is_not_is_cancelled()
    {
        var cancelled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var workbench = new Workbench(async (x, _, cancellation) =>
        {
            if (x.Length == 0)
                cancellation.Register(cancelled.SetResult);
            await Task.Delay(x.Length == 0 ? Timeout.InfiniteTimeSpan : 1.2 * Lease, cancellation);
            return x.Span[0];
        }, workers: 2, Lease);
        var orphan = Guid.NewGuid();

        await workbench.BeginAsync(orphan, [], 0);
        var reply = await workbench.BeginAsync(call, [7], 0);
        while (reply.State == CallState.Running)
            reply = await workbench.FollowAsync(call);

        Assert.Equal(new(CallState.Done, 7), reply);
        await cancelled.Task.WaitAsync(LocalCluster.Patience);
        Assert.Equal(CallState.Lost, (await workbench.FollowAsync(orphan)).State);
    }

    [Fact]
    public async Task A_call_that_dies_with_its_node_is_lost_and_not_failed()
    {
        Workbench? workbench = null;
        await using var disposal = workbench = new Workbench((_, _, _) =>
        {
            workbench!.Close();
            throw new IOException("The worker was killed.");
        }, workers: 1, LocalCluster.Patience);

        Assert.Equal(CallState.Lost, (await workbench.BeginAsync(call, [], 0)).State);
    }
}
