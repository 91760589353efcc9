using System.Diagnostics;
using Paper;

const string Usage = """
    usage: Paper [all|figures|growth|noise [FOLDER [CALLS]]]
           Paper zo-scgs|zscg theory|theory-unit|theory-exact|BATCH CALLS

    The first form draws the studies into FOLDER (artifacts/paper), at a scale of CALLS a run (1e7).
    The second makes one run of the paper's experiment. theory-unit is the theoretical batch with M2 left out;
    theory-exact keeps M2, and takes an exact projection for the inner step.
    """;

switch (args)
{
    case ["zo-scgs" or "zscg", var batch, var text] when Quadratic.IsBatch(batch) && Count(text) is { } calls:
        RunOnce(args[0], batch, calls);
        return 0;
    case [] or ["all" or "figures" or "growth" or "noise", ..]
        when args.Length <= 3 && Count(args.ElementAtOrDefault(2) ?? "1e7") is >= 10_000 and var calls:
        return Draw(args.FirstOrDefault() ?? "all", args.ElementAtOrDefault(1) ?? "artifacts/paper", calls);
    default:
        Console.Error.WriteLine(Usage);
        return 2;
}

static long? Count(string text) =>
    double.TryParse(text, out var count) && count is >= 1 and <= 1e18 ? (long)count : null;

static void RunOnce(string method, string batch, long calls)
{
    var clock = Stopwatch.StartNew();
    var best = new Quadratic().Solve(method, batch, calls, Environment.ProcessorCount);
    Console.WriteLine(
        $"error {best.Value:g2}, {best.Iterations} iterations, {best.Evaluations} calls, "
        + $"{clock.Elapsed.TotalNanoseconds / best.Evaluations:F0} ns a call");
}

static int Draw(string study, string folder, long calls)
{
    try
    {
        Directory.CreateDirectory(folder);
        if (study is "all" or "figures")
            Figures.Draw(folder, calls);
        if (study is "all" or "growth")
            Growth.Draw(folder, calls);
        if (study is "all" or "noise")
            Adversary.Draw(folder, calls);
        Console.WriteLine($"The pictures and their tables are in {Path.GetFullPath(folder)}");
        return 0;
    }
    catch (Exception error) when (error is IOException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine($"Cannot write to {folder}: {error.Message}");
        return 1;
    }
}
