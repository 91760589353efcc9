using Glissade.Tests.Stating;

namespace Glissade.Benchmarks;

internal sealed class RulesOrOutputs : IBenchmark
{
    private const int Seeds = 21, Budget = 2000;

    public string Name => "rules";

    public string Summary => "the calls to the optimum of classic designs, with their formulas as rules and as outputs";

    public void Run(string[] arguments)
    {
        Console.WriteLine("design           stated as  median calls  solved  calls that break one");
        foreach (var (name, design) in ClassicDesign.All)
        {
            foreach (var asRules in (bool[])[true, false])
            {
                var runs =
                    Enumerable.Range(0, Seeds).Select(seed => design.Solve(asRules, seed, Budget)).Order().ToList();
                var broken = 100.0 * runs.Sum(run => run.Broken) / runs.Sum(run => run.Calls);
                Console.WriteLine($"{name,-16} {(asRules ? "rules" : "outputs"),-10} {runs[Seeds / 2].Calls,12} "
                    + $"{runs.Count(run => run.Calls < Budget),7} {broken,20:F0}%");
            }
        }
    }
}
