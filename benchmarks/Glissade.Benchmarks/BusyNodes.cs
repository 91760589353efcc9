using System.Diagnostics;
using System.Globalization;
using Glissade.Cluster;
using Glissade.Cluster.Tests;
using Glissade.Tests;

namespace Glissade.Benchmarks;

/// <summary>Arguments: the mean call in ms; the calls a worker; a problem's name; its number of variables.</summary>
internal sealed class BusyNodes : IBenchmark
{
    private const int Count = 4, Workers = 16;

    public string Name => "busy-nodes";

    public string Summary => "four node processes and uneven calls that sleep: how many workers are busy (needs Redis)";

    public void Run(string[] arguments)
    {
        if (arguments is ["node", var url, var meanCall, var name, var n])
            ServeAsync(new(url), Number(meanCall), BusyProblem.Of(name, Number(n), seed: 0)).GetAwaiter().GetResult();
        else
            MeasureAsync([.. arguments, .. ((string[])["400", "150", "noisy", "50"])[arguments.Length..]]).Wait();
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static ClusterOptions Options(Uri redis) => new() { Redis = redis, Problem = "benchmark" };

    /// <summary>Serves until its input ends, and then prints the milliseconds that its calls took in all.</summary>
    private static async Task ServeAsync(Uri redis, int meanCall, BusyProblem problem)
    {
        using var stop = new CancellationTokenSource();
        var asleep = 0L;
        var serving = ClusterNode.ServeAsync(async (x, seed, cancellation) =>
        {
            var clock = Stopwatch.StartNew();
            await Task.Delay((int)(meanCall * SimulatedWorkers.LogNormal(Random.Shared)), cancellation);
            Interlocked.Add(ref asleep, clock.ElapsedMilliseconds);
            return problem.Call(x.ToArray(), seed);
        }, Options(redis), new() { Workers = Workers }, stop.Token);
        await Console.In.ReadLineAsync();
        await stop.CancelAsync();
        await serving;
        Console.WriteLine(asleep);
    }

    private async Task MeasureAsync(string[] arguments)
    {
        var problem = BusyProblem.Of(arguments[2], Number(arguments[3]), seed: 0);
        using var redis = new RedisServer();
        var start = new ProcessStartInfo(
            Environment.ProcessPath!, [Name, "node", redis.Url.OriginalString, arguments[0], .. arguments[2..]])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        Process[] nodes = [.. Enumerable.Range(0, Count).Select(_ => Process.Start(start)!)];
        await using var cluster = await ClusterEvaluator.ConnectAsync(Options(redis.Url));
        while (cluster.Workers < Count * Workers)
            await Task.Delay(100);

        var options = new OptimizerOptions { Budget = Number(arguments[1]) * cluster.Workers, Asynchronous = true };
        var clock = Stopwatch.StartNew();
        var solution = await Optimizer.MinimizeAsync(cluster, problem.Set, options);
        clock.Stop();

        Array.ForEach(nodes, node => node.StandardInput.Close());
        var asleep = (await Task.WhenAll(nodes.Select(node => node.StandardOutput.ReadToEndAsync()))).Sum(Number);
        Console.WriteLine(
            $"{problem.Name} {problem.Dimension}: {asleep / clock.Elapsed.TotalMilliseconds:F1} of {Count * Workers} "
            + $"workers busy over {solution.Evaluations} calls, to an error of {problem.Error(solution.X):0.0e0}");
    }
}
