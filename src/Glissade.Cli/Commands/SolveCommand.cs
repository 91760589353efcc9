using System.CommandLine;
using System.Text.Json.Nodes;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create()
    {
        var command = new Command("solve", "Minimise a problem's objective.")
        {
            Flags.Problem, Flags.Budget, Flags.Seed, Flags.Workers, Flags.Method, Flags.TimeLimit,
            new Option<bool>("--json") { Description = "Print the result as one JSON object." },
        };
        command.SetAction(RunAsync);
        return command.WithExamples("solve problem.toml", "solve problem.toml --budget 5000 --workers 4 --json");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var problem = ProblemFile.Load(parsed.GetRequiredValue(Flags.Problem), Flags.Overrides(parsed));
        var log = new ProgramLog(Chatter: _ => { }, Warn: Console.Error.WriteLine);
        await using var pool = await ProgramPool.StartAsync(problem, problem.Options.Workers, log, cancellation);
        var solution = await Optimizer.MinimizeAsync(pool, problem.Set, problem.Options, cancellation);
        Console.WriteLine(new JsonObject
        {
            ["x"] = new JsonArray([.. solution.X.Select(x => (JsonNode)x)]),
            ["names"] = new JsonArray([.. problem.Names.Select(name => (JsonNode)name)]),
            ["value"] = double.IsNaN(solution.Value) ? null : solution.Value,
            ["standard_error"] = solution.StandardError,
            ["gap"] = solution.Gap,
            ["evaluations"] = solution.Evaluations,
            ["failures"] = solution.Failures,
            ["stop"] = solution.Stop.ToString().ToLowerInvariant(),
            ["method"] = solution.Method,
            ["seed"] = solution.Seed,
        }.ToJsonString());
        if (solution.Stop != StopReason.Failed)
            return ExitCode.Success;
        throw new ObjectiveException($"The objective kept failing. The last time, {solution.LastFailure}");
    }
}
