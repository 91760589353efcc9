using System.Collections.Concurrent;
using System.Globalization;
using Glissade.Tests.Studies;

namespace Glissade.Benchmarks;

/// <summary>Arguments: how many studies to simulate, and the number of the first.</summary>
internal sealed class ByHand : IBenchmark
{
    private const int Results = 500, Repeats = 5;

    public string Name => "by-hand";

    public string Summary => "how long ask takes after 500 results, and how often a study's predictions hold";

    public void Run(string[] arguments)
    {
        Time();
        Calibrate([.. Enumerable.Range(arguments.Number(1, otherwise: 100_000), arguments.Number(0, otherwise: 600))]);
    }

    private static void Time()
    {
        var (folder, random) = (Directory.CreateTempSubdirectory("glissade-by-hand").FullName, new Random(1));
        File.WriteAllText(Path.Combine(folder, "problem.toml"), """
            variables.count = 5
            set = { kind = "box", lower = 0, upper = 1 }
            choices.kind = ["a", "b", "c"]
            outputs = [{ name = "cost", at_most = 1.5 }]
            """);
        string Row(int k)
        {
            double[] x = [.. Enumerable.Range(0, 5).Select(_ => random.NextDouble())];
            var value = x.Sum(entry => Math.Pow(entry - 0.4, 2)) + 0.1 * (k % 3 + random.NextDouble());
            return $"{string.Join(',', x)},{"abc"[k % 3]},{value},{x.Sum() + 0.1 * random.NextDouble()}";
        }
        var rows = Enumerable.Range(0, Results).Select(Row).Prepend("x1,x2,x3,x4,x5,kind,value,cost");
        File.WriteAllLines(Path.Combine(folder, "results.csv"), rows);
        double Median(string command) =>
            Enumerable.Range(0, Repeats).Select(_ => ToolRun.Plain(folder, command).Seconds).Order()
                .ElementAt(Repeats / 2);

        var idle = Median("ask problem.toml --out study --count 4");
        var (tell, ask) = (Median("tell study results.csv"), Median("ask study --new --count 4"));
        Console.WriteLine($"ask takes {idle:F2} s with nothing to choose, and {ask:F2} s after {Results} results "
            + $"({ask / idle:F1} times as long). tell takes {tell:F2} s.\n");
        Directory.Delete(folder, recursive: true);
    }

    private static void Calibrate(int[] draws)
    {
        SimulatedStudy[] studies = [.. draws.Select(draw => new SimulatedStudy(draw))];
        var shapes = SimulatedStudy.Shapes;
        Console.WriteLine($"| Results | Covered | {string.Join(" | ", shapes)} | `met` | False `met` | Doubted |");
        foreach (var rounds in (int[])[1, 1, 2, 4])
        {
            Parallel.ForEach(Partitioner.Create(studies, loadBalance: true), study => study.Run(rounds));
            string Covered(string? shape) => studies.Where(study => study.Shape == (shape ?? study.Shape))
                .Average(study => study.Covers ? 1 : 0).ToString("P1", CultureInfo.InvariantCulture);
            var limited = Array.FindAll(studies, study => study.HasLimit);
            var met = Array.FindAll(limited, study => study.Study.Solution.Feasible);
            var doubted = studies.SelectMany(study => study.Study.Solution.Notes)
                .Count(note => note.Contains("mistyped", StringComparison.Ordinal));
            Console.WriteLine(
                $"| {studies[0].Study.Trials.Count} | {string.Join(" | ", shapes.Prepend(null).Select(Covered))} | "
                + $"{met.Length} of {limited.Length} | {met.Count(study => !study.IsTrulyFeasible)} | {doubted} |");
        }
    }
}
