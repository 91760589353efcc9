using System.Collections.Concurrent;
using System.Diagnostics;

namespace Glissade.Cluster.Tests;

/// <summary>Redis and some nodes, with the nodes in this process.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    public static readonly TimeSpan WaitLimit = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<string> log = [];
    private readonly CancellationTokenSource stop = new();
    private readonly List<Task> nodes = [];

    public RedisServer Redis { get; } = new();

    public ClusterOptions Options => new() { Redis = Redis.Url, Problem = "bowl", Log = log.Enqueue };

    public static double Bowl(ReadOnlySpan<double> x, int seed) =>
        seed % 7 == 0 ? double.NaN : Math.Abs(x[0] - 0.3) + x[1] * x[1] + 1e-3 * (seed % 10);

    public Task AddNodeAsync(
        Func<ReadOnlyMemory<double>, int, CancellationToken, Task<double>> objective, int workers = 2,
        ClusterOptions? options = null) =>
        AddAsync(token => ClusterNode.ServeAsync(objective, options ?? Options, new() { Workers = workers }, token));

    public async Task AddAsync(Func<CancellationToken, Task> serve)
    {
        var joined = Count("Serving");
        nodes.Add(serve(stop.Token));
        await await Task.WhenAny(nodes[^1], LoggedAsync("Serving", times: joined + 1));
    }

    public async Task LoggedAsync(string words, int times = 1)
    {
        for (var clock = Stopwatch.StartNew(); Count(words) < times; await Task.Delay(10))
            Assert.True(clock.Elapsed < WaitLimit, $"Nobody said '{words}':\n{string.Join('\n', log)}");
    }

    public async ValueTask DisposeAsync()
    {
        using (Redis)
        using (stop)
        {
            await stop.CancelAsync();
            await Task.WhenAll(nodes).WaitAsync(WaitLimit);
        }
    }

    private int Count(string words) => log.Count(line => line.Contains(words, StringComparison.Ordinal));
}
