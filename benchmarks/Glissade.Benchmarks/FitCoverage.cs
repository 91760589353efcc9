using System.Globalization;
using Glissade.Tests.Fitting;

namespace Glissade.Benchmarks;

/// <summary>Argument: how many data sets to draw for each cell.</summary>
internal sealed class FitCoverage : IBenchmark
{
    private const int CallsPerParameter = 40;

    private static readonly (string Name, Noise Noise, double Size)[] Kinds =
    [
        ("Exact", Noise.None, 0), ("Seeded, 1", Noise.Seeded, 1), ("Seeded, 4", Noise.Seeded, 4),
        ("Independent, 1", Noise.Independent, 1), ("Independent, 4", Noise.Independent, 4),
    ];

    public string Name => "fit-coverage";

    public string Summary => "how often 1.96 standard errors of a fit cover the true parameters";

    public void Run(string[] arguments)
    {
        var draws = arguments is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 400;
        Console.WriteLine($"| Model | {string.Join(" | ", Kinds.Select(kind => kind.Name))} | Given |");
        Console.WriteLine($"|---{string.Concat(Kinds.Select(_ => "|---"))}|---|");
        foreach (var (row, fit) in SimulatedFit.All.Index())
        {
            bool?[][] cells = Array.ConvertAll(Kinds, kind => Enumerable.Range((row + 1) * draws, draws).AsParallel()
                .SelectMany(draw => fit.Covers(draw, kind.Noise, kind.Size, CallsPerParameter)).ToArray());
            var given = Share(cells.SelectMany(cell => cell).Select(each => (bool?)each.HasValue));
            Console.WriteLine($"| {fit.Name} | {string.Join(" | ", cells.Select(Share))} | {given} |");
        }
    }

    private static string Share(IEnumerable<bool?> outcomes) =>
        $"{outcomes.OfType<bool>().Average(outcome => outcome ? 100 : 0):F1}%";
}
