using System.Diagnostics;
using Glissade.Cluster;
using Glissade.Cluster.Tests;

namespace Glissade.Benchmarks;

internal sealed class Nodes : IBenchmark
{
    private const int Count = 4, Workers = 16, SleepMs = 200;

    public string Name => "cluster";

    public string Summary => "four node processes on loopback: throughput, and the coordinator's cost (needs Redis)";

    public void Run(string[] arguments) =>
        (arguments is ["node", var url] ? ServeAsync(new(url)) : MeasureAsync()).GetAwaiter().GetResult();

    private static ClusterOptions Options(Uri redis) => new() { Redis = redis, Problem = "benchmark" };

    /// <summary>Sleeps in a problem of three variables only, so that the same nodes serve both measurements.</summary>
    private static async Task ServeAsync(Uri redis)
    {
        using var stop = new CancellationTokenSource();
        var serving = ClusterNode.ServeAsync(async (x, _, cancellation) =>
        {
            await Task.Delay(x.Length == 3 ? SleepMs : 0, cancellation);
            return Workload.Trivial(x.Span);
        }, Options(redis), new() { Workers = Workers }, stop.Token);
        await Console.In.ReadLineAsync();
        await stop.CancelAsync();
        await serving;
    }

    private async Task MeasureAsync()
    {
        using var redis = new RedisServer();
        var start = new ProcessStartInfo(Environment.ProcessPath!, [Name, "node", redis.Url.OriginalString])
        {
            RedirectStandardInput = true,
        };
        Process[] nodes = [.. Enumerable.Range(0, Count).Select(_ => Process.Start(start)!)];
        await using (var cluster = await ClusterEvaluator.ConnectAsync(Options(redis.Url)))
        {
            while (cluster.Workers < Count * Workers)
                await Task.Delay(100);

            Console.WriteLine("a call costs nothing\n      d  calls/s  coordinator CPU µs/call");
            await TimeAsync(cluster, dimension: 20, directions: 512, calls: 20_000);
            foreach (var (dimension, calls) in new[] { (20, 10_000), (1_000, 10_000), (100_000, 600) })
            {
                var (rate, cost) = await TimeAsync(cluster, dimension, directions: 128, calls);
                Console.WriteLine($"{dimension,7} {rate,8:F0} {cost.TotalMicroseconds,24:F0}");
            }

            Console.WriteLine($"\na call sleeps {SleepMs} ms\n  batch  calls/s  of ideal");
            foreach (var directions in new[] { 32, 128 })
            {
                var (rate, _) = await TimeAsync(cluster, dimension: 3, directions, calls: 2600);
                Console.WriteLine($"{2 * directions,7} {rate,8:F0} {rate * SleepMs / 1000 / (Count * Workers),9:P1}");
            }
        }
        foreach (var node in nodes)
            node.StandardInput.Close();
        await Task.WhenAll(nodes.Select(node => node.WaitForExitAsync()));
    }

    private static async Task<(double CallsPerSecond, TimeSpan CpuPerCall)> TimeAsync(
        ClusterEvaluator cluster, int dimension, int directions, int calls)
    {
        var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        var options = Workload.Options(calls, directions);
        var run = await Optimizer.MinimizeAsync(cluster, new Box(dimension, -1, 1), options);
        return (run.Evaluations / clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu) / run.Evaluations);
    }
}
