using System.CommandLine;
using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Commands;

internal static class ResumeCommand
{
    private static readonly Argument<string> Folder = new("FOLDER") { Description = "The run's folder." };

    public static Command Create()
    {
        var command = new Command("resume", "Go on with a run that was interrupted, or give it a larger budget.")
        {
            Folder, Flags.Json, Flags.Budget, Flags.Workers, Flags.TimeLimit,
        };
        command.SetAction(RunAsync);
        return command.WithCluster().WithExamples(
            "resume runs/overnight", "resume runs/overnight --budget 20000 --workers 8");
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var (path, flags) = (parsed.GetRequiredValue(Folder), Flags.Overrides(parsed));
        var info = RunInfo.Read(path);
        if (info.ByHand == true)
            throw new InputException($"{path} is a study by hand. Go on with 'glissade ask' and 'glissade tell'.");

        using var interrupt = new Interrupt();
        using var folder = RunFolder.Open(path);
        var history = RunJournal.Record(path);
        if (flags.Budget < history.Calls)
            throw new InputException(
                $"--budget is {flags.Budget}, but must be at least the {history.Calls} calls made.");
        var problem = RecordedProblem.Load(path, info, new Overrides
        {
            Budget = flags.Budget ?? history.Budget ?? info.Budget,
            Workers = flags.Workers ?? info.Workers,
            TimeLimit = flags.TimeLimit ?? Limits.Duration(info.TimeLimit ?? 0),
            Seed = info.Seed,
            Method = info.Method,
            BatchWidth = info.BatchWidth,
            Asynchronous = info.Asynchronous,
        });

        Console.Error.WriteLine(history.Stop switch
        {
            StopReason.Converged => "The run had converged.",
            StopReason.Target => "The run had reached its target.",
            StopReason.Unbounded => "The run had found the objective to improve without end.",
            StopReason.Budget when problem.Options.Budget <= history.Budget =>
                $"The run had spent its budget. To go on, give a --budget above {history.Budget}.",
            _ => $"Resuming after {history.Calls:N0} of {Figures.Count(problem.Options.Budget, "call")}.",
        });
        return await Solver.CreateAsync(problem, folder, interrupt.Token) is { } solver
            ? await solver.RunAsync(parsed, interrupt.Token)
            : ExitCode.Interrupted;
    }
}
