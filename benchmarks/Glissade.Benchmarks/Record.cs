namespace Glissade.Benchmarks;

internal sealed class Record : IBenchmark
{
    public string Name => "record";

    public string Summary => "the tool's calls a second and peak memory through a C# worker, record on and off";

    public void Run(string[] arguments)
    {
        var folder = Directory.CreateTempSubdirectory("glissade").FullName;
        File.WriteAllText(Path.Combine(folder, "problem.toml"), $$"""
            variables.count = 20
            set = { kind = "box", lower = 0, upper = 1 }
            objective.worker = [{{ToolRun.TestProgram}}, "noise=seeded"]
            run.seed = 1
            """);
        Console.WriteLine("command                                     calls  seconds  calls a second  peak MB");
        Time(folder, "solve . --budget 100000 --no-record");
        Time(folder, "solve . --budget 100000 --out short");
        Time(folder, "solve . --budget 1000000 --out long");
        Time(folder, "resume long");
        var journal = new FileInfo(Path.Combine(folder, "long", "journal.jsonl"));
        Console.WriteLine($"The long journal has {journal.Length / 1e6:F0} MB.");
        Directory.Delete(folder, recursive: true);
    }

    private static void Time(string folder, string command)
    {
        var made = ToolRun.Of(folder, command);
        var (seconds, peak) = (made.Seconds, made.PeakBytes);
        var calls = made.Result.GetProperty("evaluations").GetInt64();
        Console.WriteLine($"{command,-39} {calls,9} {seconds,8:F1} {calls / seconds,15:F0} {peak / 1e6,8:F0}");
    }
}
