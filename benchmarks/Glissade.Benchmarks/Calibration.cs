using System.Collections.Concurrent;
using Glissade.Tests.Claims;
using Glissade.Tests.Explaining;

namespace Glissade.Benchmarks;

/// <summary>Arguments: how many problems to draw, and the number of the first.</summary>
internal sealed class Calibration : IBenchmark
{
    private const int AmpleCalls = 100, FewCalls = 10, DrawsPerPricedProblem = 72;

    public string Name => "calibration";

    public string Summary => "how often each claim is made, and how often it is false, on problems with known answers";

    public void Run(string[] arguments)
    {
        int[] draws =
            [.. Enumerable.Range(arguments.Number(1, otherwise: 400_000), arguments.Number(0, otherwise: 21_600))];
        Verdict[] all =
            [.. Partitioner.Create(draws, loadBalance: true).AsParallel().Select(draw => Verdict.Of(draw))];

        Console.WriteLine("| Noise | Runs | False `met` | False `converged` | False `gap` | `interval` covers |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var kind in Enum.GetValues<Randomness>())
            WriteRow(kind.ToString(), [.. all.Where(verdict => verdict.Problem.Randomness == kind)]);
        WriteRow("All", all);
        var strictly = all.Count(verdict => verdict.ConvergedStrictly == false);
        Console.WriteLine($"\nFalse `converged`, if a plateau never counts: {strictly}");

        Verdict[] ample = [.. all.Where(verdict => verdict.Problem.CallsPerVariable == AmpleCalls)];
        Console.WriteLine($"\nWith {AmpleCalls} calls a variable:");
        WriteShare("of runs with a noisy limit end met", verdict => verdict.Met is not null,
            ample.Where(verdict => verdict.Problem is { HasLimit: true, Randomness: not Randomness.Exact }));
        WriteShare("of smooth exact ones have converged", verdict => verdict.Converged is not null,
            ample.Where(verdict => verdict.Problem is { Shape: Shape.Smooth, Randomness: Randomness.Exact }));
        WriteExplanations(all, draws[..(draws.Length / DrawsPerPricedProblem)]);
    }

    private static void WriteExplanations(Verdict[] all, int[] draws)
    {
        static void Write(string name, IEnumerable<Marks> runs)
        {
            var marks = runs.ToList();
            string Cell(Func<Marks, bool?[]> figures) =>
                $"{Marks.Tally(marks.SelectMany(figures))} ({100 * Marks.ShareGiven(marks.SelectMany(figures)):F0}%)";
            string[] cells = [Cell(each => each.Prices), Cell(each => each.Ranges), Cell(each => each.Importance)];
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }
        Console.WriteLine("\nFigures that are wrong, of those given (and the share that is given):");
        Console.WriteLine("| Problems | Prices | Ranges | Importance |\n|---|---|---|---|");
        foreach (var jitter in Enum.GetValues<Jitter>())
        {
            Write($"Known multipliers, {jitter}", Partitioner.Create(draws, loadBalance: true).AsParallel()
                .Select(draw => new PricedProblem(draw, jitter))
                .Select(problem => problem.Mark(problem.Solve(AmpleCalls))));
        }
        var kinds = all.GroupBy(run => (IsNoisy: run.Problem.Randomness != Randomness.Exact, run.Problem.Shape));
        foreach (var runs in kinds.OrderBy(each => each.Key))
            Write($"{runs.Key.Shape}, {(runs.Key.IsNoisy ? "noisy" : "exact")}", runs.Select(run => run.Marks));
        var few = all.Where(run => run.Problem.CallsPerVariable == FewCalls);
        Write($"Any, with {FewCalls} calls a variable", few.Select(run => run.Marks));
    }

    private static void WriteRow(string name, Verdict[] runs)
    {
        int Count(Func<Verdict, bool?> claim, bool? outcome) => runs.Count(run => claim(run) == outcome);
        int Made(Func<Verdict, bool?> claim) => runs.Length - Count(claim, null);
        string Cell(Func<Verdict, bool?> claim) => $"{Count(claim, false):N0} of {Made(claim):N0}";
        var intervals = Made(run => run.Covers);
        var coverage =
            intervals > 0 ? $"{100.0 * Count(run => run.Covers, true) / intervals:F1}% of {intervals:N0}" : "";
        Console.WriteLine($"| {name} | {runs.Length:N0} | {Cell(run => run.Met)} | {Cell(run => run.Converged)} | "
            + $"{Cell(run => run.Gap)} | {coverage} |");
    }

    private static void WriteShare(string what, Func<Verdict, bool> holds, IEnumerable<Verdict> runs)
    {
        bool[] outcomes = [.. runs.Select(holds)];
        var share = 100.0 * outcomes.Count(outcome => outcome) / outcomes.Length;
        Console.WriteLine($"{share:F1}% {what} ({outcomes.Length} runs)");
    }
}
