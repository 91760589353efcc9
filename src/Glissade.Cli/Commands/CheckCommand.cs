using System.CommandLine;
using System.Globalization;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Validate a problem, try its objective a few times, and say what was seen.")
        {
            Flags.Problem, Flags.Budget, Flags.Workers,
        };
        command.SetAction(RunAsync);
        return command.WithExamples("check problem.toml", "check problem.toml --budget 5000 --workers 8");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var problem = ProblemFile.Load(parsed.GetRequiredValue(Flags.Problem), Flags.Overrides(parsed));
        var (options, count) = (problem.Options, problem.Names.Count);
        Say("Problem", $"valid: {options.Goal.ToString().ToLowerInvariant()} over {count:N0} variable{(count == 1 ? "" : "s")}");

        var log = new ProgramLog(Chatter: _ => { }, Warn);
        await using var pool = await ProgramPool.StartAsync(problem, workers: 1, log, cancellation);
        var trial = await Trial.RunAsync(problem, pool, cancellation);
        if (trial.Answered.FirstOrDefault() is not { } first)
            throw new ObjectiveException($"All {trial.Calls.Count} calls failed. The last time, {trial.Calls[^1].Outcome.Failure}");

        var length = trial.TimeACall.TotalSeconds * Math.Ceiling((double)options.Budget / options.Workers);
        Say("Start", $"the objective is {first.Outcome.Value:G6}");
        Say("Noise", $"{Describe(trial)}");
        Say("Time", $"{Duration(trial.TimeACall.TotalSeconds)} a call over {trial.Calls.Count} calls; the first took {Duration(trial.Calls[0].Time.TotalSeconds)}");
        Say("Run", $"about {Duration(length)} for {options.Budget:N0} calls, {options.Workers} at a time");
        foreach (var warning in trial.Notes.Concat(Warnings(problem, trial, length)))
            Warn(warning);
        return ExitCode.Success;
    }

    private static string Describe(Trial trial)
    {
        var last = trial.Calls[^1].Point;
        var values = trial.Answered.Where(call => call.Point.SequenceEqual(last)).Select(call => call.Outcome.Value);
        var spread = (values.DefaultIfEmpty().Max() - values.DefaultIfEmpty().Min()).ToString("G2", CultureInfo.InvariantCulture);
        return trial.Noise switch
        {
            Noise.None => "none: the same point gave the same value",
            Noise.Seeded => $"seeded: one seed gave one value, and different seeds gave values {spread} apart",
            _ => $"independent: even with one seed the values differed, by up to {spread}",
        };
    }

    private static IEnumerable<string> Warnings(Problem problem, Trial trial, double length)
    {
        var options = problem.Options;
        if (trial.Calls.LastOrDefault(call => call.Outcome.Failure is not null) is { } failed)
            yield return $"{trial.Calls.Count - trial.Answered.Count()} of {trial.Calls.Count} calls failed. The last time, {failed.Outcome.Failure}";
        if (options.Noise != Noise.Auto && options.Noise != trial.Noise)
            yield return $"The file says noise = \"{options.Noise.ToString().ToLowerInvariant()}\", but the calls suggest \"{trial.Noise.ToString().ToLowerInvariant()}\".";
        if (trial.Noise == Noise.Independent)
            yield return "If the noise comes from a random generator, seed it with each call's seed: far fewer calls are then needed.";
        if (trial.Answered.All(call => call.Outcome == trial.Answered.First().Outcome) && trial.Answered.Any(call => !call.Point.SequenceEqual(trial.Calls[0].Point)))
            yield return "Different points gave the same value. Does the program read its variables, and print all its digits?";
        if (options.Budget < 10L * problem.Names.Count)
            yield return "The budget is under 10 calls a variable, so expect only a rough answer.";
        if (problem.Objective.Timeout < 3 * trial.TimeACall)
            yield return "The timeout is less than three times a usual call, so slow calls will be counted as failed.";
        if (options.TimeLimit?.TotalSeconds < length)
            yield return "At this pace the time limit ends the run before the budget does.";
    }

    private static string Duration(double seconds) => FormattableString.Invariant(seconds switch
    {
        < 1e-3 => $"{seconds * 1e6:0} µs",
        < 1 => $"{seconds * 1e3:0.#} ms",
        < 120 => $"{seconds:0.#} s",
        < 7200 => $"{seconds / 60:0} min",
        < 172_800 => $"{seconds / 3600:0.#} h",
        _ => (FormattableString)$"{seconds / 86_400:N0} days",
    });

    private static void Say(string topic, FormattableString finding) =>
        Console.WriteLine($"{topic,-9}{FormattableString.Invariant(finding)}");

    private static void Warn(string warning) => Console.Error.WriteLine($"warning: {warning}");
}
