using System.CommandLine;
using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Commands;

internal static class SolveCommand
{
    private static readonly Option<string?> Out = Flags.Parsed(
        "--out", "FOLDER", "Where to keep the record; by default under runs/ beside the problem.", "a folder's name",
        text => text is "" ? null : text);

    private static readonly Option<bool> NoRecord = new("--no-record")
    {
        Description = "Keep no record. The run cannot then be resumed or reported on.",
    };

    public static Command Create()
    {
        var command = new Command("solve", "Minimise a problem's objective.")
        {
            Flags.Problem, Flags.Json, Flags.Budget, Flags.Seed, Flags.Workers, Flags.BatchWidth, Flags.Asynchronous,
            Flags.Method, Flags.TimeLimit, Out, NoRecord,
        };
        command.SetAction(RunAsync);
        return command.WithCluster().WithExamples(
            "solve problem.toml", "solve problem.toml --budget 5000 --workers 4 --json",
            "solve problem.toml --method zo-scgs --time-limit 3600 --out runs/overnight");
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        if (parsed.GetValue(NoRecord) && parsed.GetValue(Out) is not null)
            throw new InputException("--out and --no-record contradict each other; keep one.");
        var overrides = Flags.Overrides(parsed);
        var problem = ProblemFile.Load(parsed.GetRequiredValue(Flags.Problem), overrides).WithEarlierCalls();

        using var interrupt = new Interrupt();
        using var folder = parsed.GetValue(NoRecord) ? null : RunFolder.Create(problem, parsed.GetValue(Out));
        if (await Solver.CreateAsync(problem, folder, interrupt.Token) is not { } solver)
            return ExitCode.Interrupted;
        folder?.Describe(RunInfo.Of(problem, overrides, solver.Extent, folder.Path));
        return await solver.RunAsync(parsed, interrupt.Token);
    }
}
