using System.Net;

namespace Glissade.Cluster.Tests;

public class CrewTests
{
    private readonly List<string> log = [];
    private readonly Crew crew = new();

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public async Task A_node_that_has_broken_down_is_named_and_is_no_quicker_than_one_that_works(int successes)
    {
        RemoteNode sound = Node(), broken = Node(successes);
        await sound.CallAsync([], 0, default);
        for (var call = 0; call < 25; call++)
            await broken.CallAsync([], 0, default);

        crew.Return(new(sound, 0, LastCall: TimeSpan.FromHours(1)));
        crew.Return(new(broken, 0, LastCall: TimeSpan.Zero));

        Assert.Same(sound, (await crew.TakeAsync(default)).Node);
        await Assert.ThrowsAsync<TimeoutException>(
            () => crew.TakeAsync(default).AsTask().WaitAsync(TimeSpan.FromMilliseconds(200)));
        Assert.Contains("has failed 10 calls in a row", Assert.Single(log), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_narrow_batch_is_spread_over_the_nodes()
    {
        crew.Add(Node(), workers: 8);
        crew.Add(Node(), workers: 8);

        Assert.NotSame((await crew.TakeAsync(default)).Node, (await crew.TakeAsync(default)).Node);
    }

    private RemoteNode Node(int successes = int.MaxValue) => new(
        new Mortal(successes), new IPEndPoint(IPAddress.Loopback, 0),
        new() { Redis = new("redis://unused"), Problem = "constant", Log = log.Add });

    private sealed class Mortal(int successes) : INode
    {
        public Task<Greeting> Greet() => throw new NotSupportedException();

        public Task<Reply> Begin(Guid call, string identity, double[] point, int seed) => Follow(call);

        public Task<Reply> Follow(Guid call) =>
            Task.FromResult(new Reply(CallState.Done, successes-- > 0 ? 1 : double.NaN));

        public Task Abandon(Guid call) => Task.CompletedTask;
    }
}
