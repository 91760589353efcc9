using Glissade.Numerics;
using Glissade.Tests.Stating;

namespace Glissade.Benchmarks;

/// <summary>Arguments: how many problems to simulate, and the number of the first.</summary>
internal sealed class FrontCoverage : IBenchmark
{
    public string Name => "front-coverage";

    public string Summary => "how much of a noisy front is found, and how often its intervals hold";

    public void Run(string[] arguments)
    {
        var draws = Enumerable.Range(arguments.Number(1, otherwise: 100_000), arguments.Number(0, otherwise: 150));
        Console.WriteLine($"| Calls | Missed | One point | Covered: {string.Join(" | ", SimulatedTradeoff.Shapes)} |");
        foreach (var (isByHand, calls) in new[] { (true, 16), (true, 32), (false, 32), (false, 150), (false, 1000) })
        {
            var runs = draws.AsParallel().Select(draw =>
            {
                var problem = new SimulatedTradeoff(draw);
                var solution = isByHand ? problem.ByHand(calls) : problem.Run(calls);
                return (problem.Shape, solution.Front.Count, Missed: problem.Missed(solution),
                    Covered: problem.Covered(solution));
            }).ToList();
            var covered = SimulatedTradeoff.Shapes.Select(shape =>
                $"{runs.Where(run => run.Shape == shape && run.Count > 0).Average(run => run.Covered):P0}");
            Console.WriteLine(
                $"| {calls}{(isByHand ? " by hand" : "")} | {Statistics.Median(runs.Select(run => run.Missed)):P1} | "
                + $"{runs.Count(run => run.Count <= 1)} of {runs.Count} | {string.Join(" | ", covered)} |");
        }
    }
}
