using System.Diagnostics;
using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class FrontCost : IBenchmark
{
    private const int Variables = 8;

    public string Name => "front-cost";

    public string Summary => "the search's own cost a call with two objectives, beside that with one";

    public void Run(string[] arguments)
    {
        _ = Cost(goal: null, isNoisy: false, budget: 2000) + Cost(Goal.Minimize, isNoisy: false, budget: 500);
        Console.WriteLine("| Noise | Budget | µs a call, one objective | With two | Ratio |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var isNoisy in (bool[])[false, true])
        {
            foreach (var budget in (int[])[400, 2000, 10_000])
            {
                var (one, two) = (Cost(goal: null, isNoisy, budget), Cost(Goal.Minimize, isNoisy, budget));
                var noise = isNoisy ? "yes" : "no";
                Console.WriteLine($"| {noise} | {budget:N0} | {one:F0} | {two:F0} | {two / one:F1} |");
            }
        }
    }

    /// <summary>Rosenbrock's valley, against the distance from a point on its other side.</summary>
    private static double Cost(Goal? goal, bool isNoisy, int budget)
    {
        var (watch, calls) = (Stopwatch.StartNew(), 0);
        var solution = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                var (value, noise) = (0.0, isNoisy ? new RandomKey(calls++).Uniform : 0);
                outputs[0] = Vec.Distance(x, Numbers.Repeat(-0.5, Variables));
                for (var i = 1; i < x.Length; i++)
                    value += 100 * Math.Pow(x[i] - x[i - 1] * x[i - 1], 2) + Math.Pow(1 - x[i - 1], 2);
                return value + noise;
            },
            new Box(Variables, -2, 2), new() { Budget = budget, Outputs = [new("distance") { Goal = goal }] });
        return watch.Elapsed.TotalMicroseconds / solution.Evaluations;
    }
}
