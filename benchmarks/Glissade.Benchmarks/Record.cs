using System.Diagnostics;
using System.Text.Json;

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
            objective.worker = [{{JsonSerializer.Serialize(Beside("Glissade.TestProgram"))}}, "noise=seeded"]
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

    private static string Beside(string program) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

    /// <summary>The whole process, from its start to its exit.</summary>
    private static void Time(string folder, string command)
    {
        var clock = Stopwatch.StartNew();
        using var tool = Process.Start(new ProcessStartInfo(Beside("Glissade.Cli"), $"{command} --json")
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var (output, error, peak) = (tool.StandardOutput.ReadToEndAsync(), tool.StandardError.ReadToEndAsync(), 0L);
        while (!tool.WaitForExit(50))
            peak = Math.Max(peak, PeakBytes(tool));
        var seconds = clock.Elapsed.TotalSeconds;
        if (tool.ExitCode != 0)
            throw new InvalidOperationException(error.Result);
        var calls = JsonElement.Parse(output.Result).GetProperty("evaluations").GetInt64();
        Console.WriteLine($"{command,-39} {calls,9} {seconds,8:F1} {calls / seconds,15:F0} {peak / 1e6,8:F0}");
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
