namespace Glissade.Benchmarks;

internal sealed class Threads : IBenchmark
{
    public string Name => "threads";

    public string Summary => "two workers against one, on objectives from 20 ns to 20 µs";

    public void Run(string[] arguments)
    {
        const int Sample = 1_000_000;
        var sink = 1.0;
        var nsPerLink = Timing.Interleaved(rounds: 5, () => sink = Chain(Sample, sink))[0] / Sample * 1e9;
        Console.WriteLine("objective ns     d  one worker ns  two workers ns  speed-up");
        foreach (var (cost, d) in new[] { (20, 10), (20, 100), (200, 100), (2_000, 100), (20_000, 100) })
        {
            var (links, calls) = ((int)Math.Round(cost / nsPerLink), 200_000_000 / (cost + 100));
            var set = new Box(d, -1, 1);
            var one = Workload.Options(calls, batch: 100);
            var seconds = Timing.Interleaved(rounds: 15, () => Solve(one), () => Solve(one with { Workers = 2 }));
            Console.WriteLine(
                $"{cost,12} {d,5} {seconds[0] / calls * 1e9,14:F0} {seconds[1] / calls * 1e9,15:F0} "
                + $"{seconds[0] / seconds[1],9:F2}");

            void Solve(OptimizerOptions options) =>
                Optimizer.Minimize(x => Workload.Trivial(x) + Chain(links, x[0] * x[0]), set, options);
        }
    }

    /// <summary>Arithmetic in which each step waits for the last.</summary>
    private static double Chain(int links, double x)
    {
        for (var i = 0; i < links; i++)
            x = 0.5 * x + 0.25;
        return x;
    }
}
