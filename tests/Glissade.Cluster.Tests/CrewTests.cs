using System.Net;

namespace Glissade.Cluster.Tests;

public class CrewTests
{
    private readonly List<string> log = [];
    private readonly Crew crew = new();

    [Fact]
    public async Task A_node_that_only_ever_fails_is_named_and_is_no_quicker_than_one_that_works()
    {
        RemoteNode sound = Node(value: 1), broken = Node(value: double.NaN);
        await sound.CallAsync([], 0, default);
        for (var call = 0; call < 25; call++)
            await broken.CallAsync([], 0, default);

        crew.Return(new(sound, 0, LastCall: TimeSpan.FromHours(1)));
        crew.Return(new(broken, 0, LastCall: TimeSpan.Zero));

        Assert.Same(sound, (await crew.TakeAsync(default)).Node);
        await Assert.ThrowsAsync<TimeoutException>(
            () => crew.TakeAsync(default).AsTask().WaitAsync(TimeSpan.FromMilliseconds(200)));
        Assert.Contains("has failed all of its first 10 calls", Assert.Single(log), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_narrow_batch_is_spread_over_the_nodes()
    {
        crew.Add(Node(value: 1), workers: 8);
        crew.Add(Node(value: 1), workers: 8);

        Assert.NotSame((await crew.TakeAsync(default)).Node, (await crew.TakeAsync(default)).Node);
    }

    private RemoteNode Node(double value) => new(
        new Constant(value), new IPEndPoint(IPAddress.Loopback, 0),
        new() { Redis = new("redis://unused"), Problem = "constant", Log = log.Add });

    private sealed class Constant(double value) : INode
    {
        public Task<Greeting> Greet() => throw new NotSupportedException();

        public Task<Reply> Begin(Guid call, string identity, double[] point, int seed) => Follow(call);

        public Task<Reply> Follow(Guid call) => Task.FromResult(new Reply(CallState.Done, value));

        public Task Abandon(Guid call) => Task.CompletedTask;
    }
}
