using System.Net;
using Glissade.Cluster.Coordination;
using Glissade.Cluster.Wire;

namespace Glissade.Cluster.Tests;

public class WorkerQueueTests
{
    private readonly List<string> log = [];
    private readonly WorkerQueue queue = new();

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public async Task A_node_that_has_broken_down_is_named_and_is_no_quicker_than_one_that_works(int successes)
    {
        RemoteNode sound = Node(), broken = Node(successes);
        await sound.CallAsync([], 0, default);
        for (var call = 0; call < 25; call++)
            await broken.CallAsync([], 0, default);

        queue.Return(new(sound, 0, LastCall: TimeSpan.FromHours(1)));
        queue.Return(new(broken, 0, LastCall: TimeSpan.Zero));

        Assert.Same(sound, (await queue.TakeAsync(default)).Node);
        await Assert.ThrowsAsync<TimeoutException>(
            () => queue.TakeAsync(default).AsTask().WaitAsync(TimeSpan.FromMilliseconds(200)));
        Assert.Contains("has failed 10 calls in a row", Assert.Single(log), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_narrow_batch_is_spread_over_the_nodes()
    {
        queue.Add(Node(), workers: 8);
        queue.Add(Node(), workers: 8);

        Assert.NotSame((await queue.TakeAsync(default)).Node, (await queue.TakeAsync(default)).Node);
    }

    private RemoteNode Node(int successes = int.MaxValue) => new(
        new FailingNode(successes), new IPEndPoint(IPAddress.Loopback, 0),
        new() { Redis = new("redis://unused"), Problem = "constant", Log = log.Add });

    private sealed class FailingNode(int successes) : INode
    {
        public Task<NodeInfo> GetInfo() => throw new NotSupportedException();

        public Task<Reply> Begin(Guid call, string identity, double[] point, int seed) => Poll(call);

        public Task<Reply> Poll(Guid call) =>
            Task.FromResult(new Reply(CallState.Done, successes-- > 0 ? 1 : double.NaN));

        public Task Cancel(Guid call) => Task.CompletedTask;
    }
}
