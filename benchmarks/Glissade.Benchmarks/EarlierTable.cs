namespace Glissade.Benchmarks;

internal sealed class EarlierTable : IBenchmark
{
    private static readonly int[] Sizes = [100, 4000, 40_000, 400_000];

    public string Name => "earlier";

    public string Summary => "the tool's peak memory with tables of 100 to 400,000 earlier calls";

    public void Run(string[] arguments)
    {
        var folder = Directory.CreateTempSubdirectory("glissade").FullName;
        File.WriteAllText(Path.Combine(folder, "problem.toml"), $$"""
            variables.count = 3
            set = { kind = "box", lower = 0, upper = 1 }
            objective.worker = [{{ToolRun.TestProgram}}]
            run = { budget = 50, seed = 1, earlier = "old.csv" }
            """);
        var table = Path.Combine(folder, "old.csv");
        long? least = null;
        Console.WriteLine("   rows  file MB  seconds  peak MB  times the first");
        foreach (var rows in Sizes)
        {
            File.WriteAllLines(table, Calls(rows).Prepend("x1,x2,x3,value"));
            var (_, seconds, peak) = ToolRun.Of(folder, "solve .");
            least ??= peak;
            var size = new FileInfo(table).Length / 1e6;
            Console.WriteLine($"{rows,7} {size,8:F1} {seconds,8:F1} {peak / 1e6,8:F0} {(double)peak / least,16:F2}");
        }
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>True calls of the test program.</summary>
    private static IEnumerable<string> Calls(int count)
    {
        var random = new Random(1);
        for (var i = 0; i < count; i++)
        {
            double[] x = [.. Enumerable.Range(0, 3).Select(_ => Math.Round(random.NextDouble(), 14))];
            yield return string.Join(',', x.Append(x.Sum(each => (each - 0.3) * (each - 0.3))));
        }
    }
}
