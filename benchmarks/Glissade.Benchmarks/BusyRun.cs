using System.Diagnostics;
using Glissade.Tests;

namespace Glissade.Benchmarks;

/// <summary>One run of a <see cref="BusyProblem"/> with slow calls. Its times are in mean calls.</summary>
internal sealed class BusyRun(BusyProblem problem, OptimizerOptions options, bool isUneven) : IProgress<Snapshot>
{
    private readonly Random random = new((int)options.Seed);
    private readonly List<(double Time, double Error)> trace = [];
    private Func<double> now = () => 0;

    /// <summary>The workers that were in a call, on average from the run's beginning to its end.</summary>
    public double Busy { get; private set; }

    public double Time => trace[^1].Time;

    public double Error => trace[^1].Error;

    /// <summary>From when on the answer stayed so good, or infinity. Under noise a first touch would be luck.</summary>
    public double TimeTo(double error) => trace.FindLastIndex(state => state.Error > error) + 1 is var first
        && first < trace.Count ? trace[first].Time : double.PositiveInfinity;

    public BusyRun Simulate()
    {
        var workers = new SimulatedWorkers(options, problem.Call, _ => Duration());
        now = () => workers.Now;
        Record(workers.Run(new Search(problem.Set, options with { Progress = this })).X);
        Busy = workers.Busy;
        return this;
    }

    public BusyRun Sleep(TimeSpan meanCall)
    {
        var (clock, asleep) = (Stopwatch.StartNew(), 0L);
        now = () => clock.Elapsed / meanCall;
        Record(Optimizer.Minimize((x, seed) =>
        {
            var began = clock.Elapsed;
            Thread.Sleep((int)Math.Round(Duration() * meanCall.TotalMilliseconds));
            Interlocked.Add(ref asleep, (clock.Elapsed - began).Ticks);
            return problem.Call(x.ToArray(), seed);
        }, problem.Set, options with { Progress = this }).X);
        Busy = (double)asleep / clock.Elapsed.Ticks;
        return this;
    }

    public void Report(Snapshot value) => Record(value.X);

    private void Record(double[] answer) => trace.Add((now(), problem.Error(answer)));

    private double Duration()
    {
        lock (random)
            return isUneven ? SimulatedWorkers.LogNormal(random) : 1;
    }
}
