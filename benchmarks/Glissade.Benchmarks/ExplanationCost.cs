using System.Diagnostics;
using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class ExplanationCost : IBenchmark
{
    public string Name => "explanation";

    public string Summary =>
        "the time that an explanation takes, beside that of its run with an objective that is free";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| Variables | Set | Noise | Calls | Run, s | Survey, s | Explanation, s | Ranges given |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        (int Variables, bool IsSimplex, bool IsNoisy)[] cases =
        [
            (5, false, true), (25, false, true), (200, false, true), (200, true, true), (1000, false, true),
            (200, true, false), (1000, false, false), (1000, true, false),
        ];
        foreach (var (n, isSimplex, isNoisy) in cases)
        {
            var (search, watch) = (Begin(n, isSimplex, isNoisy), Stopwatch.StartNew());
            var searched = Solve(search, isNoisy, watch);
            var (solution, run) = (search.Solution, watch.Elapsed.TotalSeconds);
            var given = solution.Explanation.Variables.Count(variable => variable.Range is not null);
            var (set, noise) = (isSimplex ? "simplex" : "box", isNoisy ? "yes" : "no");
            Console.WriteLine($"| {n:N0} | {set} | {noise} | {solution.Evaluations:N0} | {searched:F1} "
                + $"| {run - searched:F2} | {watch.Elapsed.TotalSeconds - run:F2} | {given:N0} |");
        }
    }

    private static Search Begin(int n, bool isSimplex, bool isNoisy) => new(
        isSimplex ? new Simplex(n) : new Box(n, 0, 2.0 / n), new() { Budget = isNoisy ? 100_000 : 300_000 });

    /// <summary>
    /// A bowl whose lowest point is beyond the bounds in many variables. Returns when the search ended.
    /// </summary>
    private static double Solve(Search search, bool isNoisy, Stopwatch watch)
    {
        var (n, searched, calls) = (search.Context.Domain.Dimension, 0.0, 0);
        double[] x = new double[n], lowest = [.. Enumerable.Range(0, n).Select(i => (1 + 1.5 * Math.Sin(i * i)) / n)];
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                batch.WritePoint(i, x);
                var noise = isNoisy ? 1e-3 * new RandomKey(calls++).Uniform : 0;
                batch.Tell(i, n * Math.Pow(Vec.Distance(x, lowest), 2) + noise);
            }
            searched = search.IsSearching ? watch.Elapsed.TotalSeconds : searched;
        }
        return searched;
    }
}
