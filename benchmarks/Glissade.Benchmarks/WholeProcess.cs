using System.Diagnostics;

namespace Glissade.Benchmarks;

internal sealed class WholeProcess : IBenchmark
{
    private static readonly string[] Runs = ["zo-scgs theory 1e7", "zscg 100 1e7", "zo-scgs 100 5e5"];

    public string Name => "process";

    public string Summary => "OURS RIVAL [ROUNDS]: examples/Paper against a program with the same arguments";

    public void Run(string[] arguments)
    {
        var isCount = int.TryParse(arguments.ElementAtOrDefault(2) ?? "3", out var rounds) && rounds > 0;
        if (arguments is not [var ours, var rival, ..] || !isCount)
        {
            Console.Error.WriteLine($"usage: {Name} {Summary}");
            Environment.ExitCode = 2;
            return;
        }
        foreach (var run in Runs)
        {
            var results = Enumerable.Range(0, rounds).Select(_ => (Ours: Time(ours, run), Rival: Time(rival, run)));
            var (own, other) = results.OrderBy(pair => pair.Rival.Seconds / pair.Ours.Seconds).ElementAt(rounds / 2);
            Console.WriteLine($"{run}: {other.Seconds / own.Seconds:F1} times as fast");
            Console.WriteLine($"  ours  {own.Seconds,6:F2} s  {own.Line}");
            Console.WriteLine($"  rival {other.Seconds,6:F2} s  {other.Line}");
        }
    }

    private static (double Seconds, string Line) Time(string program, string run)
    {
        var began = Stopwatch.GetTimestamp();
        using var process = Process.Start(new ProcessStartInfo(program, run) { RedirectStandardOutput = true })!;
        var line = process.StandardOutput.ReadToEnd().Trim();
        process.WaitForExit();
        return process.ExitCode == 0
            ? (Stopwatch.GetElapsedTime(began).TotalSeconds, line)
            : throw new InvalidOperationException($"{program} {run} ended with exit code {process.ExitCode}.");
    }
}
