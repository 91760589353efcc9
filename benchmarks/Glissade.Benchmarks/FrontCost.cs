using System.Diagnostics;
using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class FrontCost : IBenchmark
{
    // One more comes first, to let the JIT settle.
    private const int Rounds = 3;

    public string Name => "front-cost";

    public string Summary => "the search's own cost a call with several objectives, beside that with one";

    public void Run(string[] arguments)
    {
        (int Variables, bool IsNoisy, int Budget)[] cases =
        [
            .. from variables in (int[])[3, 8, 20]
               from isNoisy in (bool[])[false, true]
               from perVariable in (int[])[50, 250, 1000]
               select (variables, isNoisy, perVariable * variables),
        ];
        double[][] Round(int seed) => Array.ConvertAll(cases, each => Array.ConvertAll(
            [1, 2, 3], objectives => Cost(objectives, each.Variables, each.IsNoisy, each.Budget, seed)));
        var rounds = Enumerable.Range(0, 1 + Rounds).Select(Round).ToList()[1..];
        Console.WriteLine("| Variables | Noise | Budget | µs a call with two | Times that with one | With three |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (k, (variables, isNoisy, budget)) in cases.Index())
        {
            double Median(Func<double[], double> figure) => Statistics.Median(rounds.Select(round => figure(round[k])));
            Console.WriteLine(
                $"| {variables} | {(isNoisy ? "yes" : "no")} | {budget:N0} | {Median(costs => costs[1]):F0} | "
                + $"{Median(costs => costs[1] / costs[0]):F1} | {Median(costs => costs[2] / costs[0]):F1} |");
        }
    }

    /// <summary>Rosenbrock's valley, against the distances from points on its other sides.</summary>
    private static double Cost(int objectives, int variables, bool isNoisy, int budget, int seed)
    {
        double[][] others =
            [Numbers.Repeat(-0.5, variables), [.. Enumerable.Range(0, variables).Select(i => i % 2 - 0.5)]];
        Output[] goals =
            [.. others.Select((_, j) => new Output($"{j}") { Goal = j < objectives - 1 ? Goal.Minimize : null })];
        var (watch, calls) = (Stopwatch.StartNew(), 0);
        var solution = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                var (value, noise) = (0.0, isNoisy ? new RandomKey(calls++).Uniform : 0);
                (outputs[0], outputs[1]) = (Vec.Distance(x, others[0]), Vec.Distance(x, others[1]));
                for (var i = 1; i < x.Length; i++)
                    value += 100 * Math.Pow(x[i] - x[i - 1] * x[i - 1], 2) + Math.Pow(1 - x[i - 1], 2);
                return value + noise;
            },
            new Box(variables, -2, 2), new() { Budget = budget, Seed = seed, Outputs = goals });
        return watch.Elapsed.TotalMicroseconds / solution.Evaluations;
    }
}
