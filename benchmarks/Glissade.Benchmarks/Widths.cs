using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class Widths : IBenchmark
{
    private const int Calls = 200_000;

    public string Name => "widths";

    public string Summary => "the time of 200,000 calls to a quadratic of 10 variables, as the batches grow wider";

    public void Run(string[] arguments)
    {
        Console.WriteLine("width    calls  stop     µs a call");
        var optimum = Numbers.Repeat(0.3, 10);
        foreach (var width in (int[])[1000, 4000, 16_000, 65_536])
        {
            Solution? run = null;
            var seconds = Timing.Interleaved(rounds: 3, () => run = Optimizer.Minimize(
                x => Math.Pow(Vec.Distance(x, optimum), 2), new Box(10, -1, 1),
                new() { Budget = Calls, BatchWidth = width, TimeLimit = TimeSpan.FromSeconds(10) }))[0];
            Console.WriteLine($"{width,5} {run!.Evaluations,8}  {run.Stop,-10} {1e6 * seconds / run.Evaluations,7:F1}");
        }
    }
}
