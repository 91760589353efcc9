using System.Text.RegularExpressions;
using Glissade.Numerics;

namespace Glissade.Benchmarks;

/// <summary>Arguments: the mean call in ms, or 0 for a simulated clock; the seeds; a pattern for the rows.</summary>
internal sealed class BusyWorkers : IBenchmark
{
    private const int Workers = 16, CallsPerVariable = 50;

    // The budget of 16 workers, over that of one. With all busy, it shows any gain in time down to a factor of 4.
    private const int BudgetFactor = 4;

    public string Name => "workers";

    public string Summary => "16 workers and calls that sleep: how many are busy, and how much sooner the answer comes";

    public void Run(string[] arguments)
    {
        var (meanCall, seeds) = (TimeSpan.FromMilliseconds(arguments.Number(0, 200)), arguments.Number(1, 5));
        var rows = arguments.ElementAtOrDefault(2) ?? "";
        Console.WriteLine("medians      equal, batch_width    uneven, asynchronous      one worker");
        Console.WriteLine("             busy  sooner          busy  sooner  strictly    error   time");
        foreach (var n in (int[])[8, 50])
        {
            foreach (var name in BusyProblem.Names.Where(name => Regex.IsMatch($"{name}{n}", rows)))
                Row(name, n, seeds, meanCall);
        }
    }

    private static void Row(string name, int n, int seeds, TimeSpan meanCall)
    {
        // Runs that sleep go side by side, each on a thread of its own.
        Task<BusyRun>[] Start(OptimizerOptions options, bool isUneven) => [.. Enumerable.Range(0, seeds).Select(seed =>
        {
            var run = new BusyRun(BusyProblem.Of(name, n, seed), options with { Seed = seed }, isUneven);
            return meanCall == TimeSpan.Zero
                ? Task.FromResult(run.Simulate())
                : Task.Factory.StartNew(() => run.Sleep(meanCall), TaskCreationOptions.LongRunning);
        })];

        var options = new OptimizerOptions { Budget = CallsPerVariable * n };
        var many = options with { Budget = BudgetFactor * options.Budget, Workers = Workers };
        var alone = Start(options, isUneven: true);
        var batched = Task.WhenAll(Start(many with { BatchWidth = Workers }, isUneven: false)).Result;
        var free = Task.WhenAll(Start(many with { Asynchronous = true }, isUneven: true)).Result;
        var one = Task.WhenAll(alone).Result;

        double Sooner(BusyRun[] runs, Func<BusyRun, double> time) =>
            Statistics.Median(one.Zip(runs, (first, run) => time(first) / run.TimeTo(first.Error)));
        Console.WriteLine(
            $"{name,-7}{n,3} {Statistics.Median(batched.Select(run => run.Busy)),6:F1} "
            + $"{Sooner(batched, run => run.Time),7:F1} {Statistics.Median(free.Select(run => run.Busy)),13:F1} "
            + $"{Sooner(free, run => run.Time),7:F1} {Sooner(free, run => run.TimeTo(run.Error)),9:F1} "
            + $"{Statistics.Median(one.Select(run => run.Error)),8:0.0e0} "
            + $"{Statistics.Median(one.Select(run => run.Time)),6:F0}");
    }
}
