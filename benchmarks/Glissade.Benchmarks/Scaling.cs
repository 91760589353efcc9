using System.Diagnostics;

namespace Glissade.Benchmarks;

internal sealed class Scaling : IBenchmark
{
    public string Name => "scaling";

    public string Summary => "time a call and peak memory, from a thousand variables to a million";

    public void Run(string[] arguments)
    {
        Timing.Interleaved(rounds: 1, () => Solve(1_000, 100, 20_000));
        Console.WriteLine("        d  batch  µs a call  ns a variable  bare ns a variable  peak MB");
        foreach (var (d, batch) in new[]
            { (1_000, 100), (10_000, 100), (100_000, 100), (1_000_000, 10), (1_000_000, 1_000) })
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            var calls = Math.Max(500_000_000 / d, 2 * batch) + 2;
            var each = Timing.Seconds(() => Solve(d, batch, calls)) / calls;
            using var process = Process.GetCurrentProcess();
            var peak = process.PeakWorkingSet64 / 1e6;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            var bare = Timing.Seconds(() => Workload.Bare(d, pairs: 100_000_000 / d)) / 2e8;
            Console.WriteLine(
                $"{d,9} {batch,6} {each * 1e6,10:F1} {each * 1e9 / d,14:F2} {bare * 1e9,19:F2} {peak,8:F0}");
        }
    }

    private static void Solve(int d, int batch, long calls) =>
        Optimizer.Minimize(Workload.Trivial, new Box(d, -1, 1), Workload.Options(calls, batch));
}
