using System.CommandLine;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;
using Glissade.Cli.Runs;
using static Glissade.Reporting.Wording;

namespace Glissade.Cli.Commands;

internal static class CheckCommand
{
    // Calls differ in length if one takes so many times as long as another, beyond what a busy machine explains.
    private const double UnevenRatio = 1.5;
    private static readonly TimeSpan Jitter = TimeSpan.FromMilliseconds(30);

    public static Command Create()
    {
        var command = new Command("check", "Validate a problem, try its objective a few times, and say what was seen.")
        {
            Flags.Problem, Flags.Budget, Flags.Workers,
        };
        command.SetAction(RunAsync);
        return command.WithExamples("check problem.toml", "check problem.toml --budget 5000 --workers 8");
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var overrides = Flags.Overrides(parsed) with { Caller = Caller.Either };
        var problem = ProblemFile.Load(parsed.GetRequiredValue(Flags.Problem), overrides).WithEarlierCalls();
        if (problem.IsByHand)
            Studies.StudyFolder.Check(problem);
        var goal = problem.Options.Fit is null ? Word(problem.Options.Goal) : "fit";
        Say("Problem", $"valid: {goal} over {Figures.Count(problem.Names.Count, "variable")}{Kinds(problem)}");
        foreach (var (name, labels) in problem.Choices)
            Say("Choice", $"{name} is {Excerpt(OneOf(labels.Select(label => $"\"{label}\"")), 200)}");
        if (problem.IsByHand)
        {
            Say("Program", "none is named, so it can be run only by hand, with 'glissade ask'");
            return ExitCode.Success;
        }

        using var interrupt = new Interrupt();
        try
        {
            var log = new ProgramLog(Output: _ => { }, Warn, Say: Console.Error.WriteLine);
            await using var pool = await ProgramPool.StartAsync(problem, workers: 1, log, interrupt.Token);
            Report(problem, await TrialRun.RunAsync(problem, pool, Console.Error.WriteLine, interrupt.Token));
            return ExitCode.Success;
        }
        catch (OperationCanceledException) when (interrupt.Token.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (ArgumentException error) when (error.ParamName == nameof(OptimizerOptions.Fit))
        {
            throw problem.Refusal(error);
        }
    }

    private static void Report(Problem problem, TrialRun trial)
    {
        if (trial.Answered is not [var first, ..])
            throw new ObjectiveException($"All {trial.Calls.Count} calls failed. The last time, {trial.LastFailure}");
        var (budget, workers) = (problem.Options.Budget, problem.Options.Workers);
        var dryRun = DryRun.Of(problem, trial.Noise);
        var seconds = trial.TimePerCall.TotalSeconds * budget / dryRun.Concurrency;

        var remark = trial.Noise == Noise.None ? "" : ", from a single call";
        Say("Value", $"{Figures.Number(first.Outcome.Value)} at the start{remark}");
        if (problem.Options.Fit is { } fit)
            Say("Fit", $"the value is {FitPhrases.Loss(fit, fit.Observed ?? first.Outcome.Numbers!)}");
        foreach (var (i, output) in trial.Outputs.Index())
            Say("Output", Describe(output, trial.SpreadOf(outcome => outcome.Outputs![i])));
        foreach (var rule in problem.Options.Rules)
            Say("Rule", $"{RulePhrases.Describe(rule, first.Point)}, at the start");
        if (problem.Options.Target is { } target)
            Say("Target", $"a value of {Figures.Number(target, 12)} or better ends the run");
        if (problem.Earlier.Count > 0)
            Say("Earlier", trial.Earlier.Tally);
        var spread = Figures.Resolved(trial.Spread, trial.Spread / 10);
        Say("Noise", Word(trial.Noise) + trial.Noise switch
        {
            Noise.None => ": the same point gave the same value",
            _ when trial.Spread == 0 && trial.Outputs.Count > 0 => ": the value repeats, but a limited output does not",
            Noise.Seeded => $": a seed repeats its value, and other seeds gave values up to {spread} apart",
            _ => $": even one seed gave different values, up to {spread} apart",
        });
        var (usual, initial) = (Brief(trial.TimePerCall), Brief(trial.Calls[0].Time));
        Say("Time", $"{usual} a call over {trial.Calls.Count} calls; the first took {initial}");
        var size = $"{Figures.Count(budget, "call")} on {Figures.Count(workers, "worker")}";
        Say("Run", $"about {Figures.Duration(seconds)} for {size}");
        if (dryRun.Hint is { } hint)
            Console.Error.WriteLine($"hint: {hint}");
        if (UnevenCallHint(problem.Options, trial) is { } uneven)
            Console.Error.WriteLine($"hint: {uneven}");
        foreach (var warning in trial.Notes.Concat(Warnings(problem, trial, seconds)))
            Warn(Named(warning, problem.Names));
    }

    /// <summary>The first call is left out, because it includes the program's start.</summary>
    private static string? UnevenCallHint(OptimizerOptions options, TrialRun trial)
    {
        if (options is not { Workers: > 1, Asynchronous: false, Method.IsReference: false } || trial.Answered.Count < 3)
            return null;
        var times = trial.Answered.Skip(1).Select(call => call.Time).ToList();
        return times.Max() > UnevenRatio * times.Min() + Jitter
            ? $"Calls took from {Brief(times.Min())} to {Brief(times.Max())}, and a batch waits for its slowest. "
                + $"To keep the workers busy, solve with {UnevenCallDetector.Remedy}."
            : null;
    }

    private static string Kinds(Problem problem)
    {
        var options = problem.Options;
        (int Count, string Kind)[] kinds =
        [
            (options.IntegerVariables.Count, "whole"), (options.LogVariables.Count, "logarithmic"),
            (options.Steps.Count, "in steps"), (options.Values.Count, "with listed values"),
            (options.ChoiceVariables.Count, "with options"),
        ];
        return string.Concat(kinds.Where(each => each.Count > 0).Select(each => $", {each.Count:N0} {each.Kind}"));
    }

    private static string Describe(MeasuredOutput output, double spread)
    {
        var noise = spread > 0 ? $", with repeats up to {Figures.Resolved(spread, spread / 10)} apart" : "";
        var goal = output.Output.Goal is { } own ? $"; to {Word(own)}" : "";
        var limit = output.Output.IsLimited
            ? $"; {OutputPhrases.Limit(output.Output)}, which that call {(output.IsMet ? "meets" : "breaks")}"
            : "";
        var use = goal + limit is [_, ..] some ? some : "; only recorded";
        return $"{output.Output.Name} is {OutputPhrases.Value(output)} at the start{noise}{use}";
    }

    private static IEnumerable<string> Warnings(Problem problem, TrialRun trial, double seconds)
    {
        var options = problem.Options;
        if (trial.Calls.Count - trial.Answered.Count is > 0 and var failures)
            yield return $"{failures} of {trial.Calls.Count} calls failed. The last time, {trial.LastFailure}";
        if (options.Noise != Noise.Auto && options.Noise != trial.Noise)
            yield return $"The file says noise = \"{Word(options.Noise)}\", but it seems \"{Word(trial.Noise)}\".";
        if (trial.Noise == Noise.Independent)
            yield return "If the noise comes from a random generator, seed it with each call's seed, to save calls.";
        foreach (var output in trial.Outputs.Where(output => double.IsNaN(output.Value)))
            yield return $"The program gave no output \"{output.Output.Name}\". Is it spelt in the same way there?";
        if (problem.Earlier.Count > 0 && trial.Earlier.Used == 0)
            yield return "None of the earlier calls can be used.";
        if (trial.IsFlat)
            yield return "Different points gave one value. Does the program use its variables, and print all digits?";
        if (trial.Answered[0].Outcome.Numbers?.Length is { } count && count < problem.Numbers)
            yield return $"A call gives {Figures.Count(count, "number")}, which may not determine every variable.";
        if (options.Budget < 10L * problem.Names.Count)
            yield return "The budget is under 10 calls a variable, so expect only a rough answer.";
        if (problem.Objective.Timeout < 3 * trial.TimePerCall)
            yield return "The timeout is less than three times a usual call, so slow calls will be counted as failed.";
        if (options.TimeLimit?.TotalSeconds < seconds)
            yield return "At this speed the time limit ends the run before the budget does.";
    }

    private static string Brief(TimeSpan time) =>
        time.TotalMilliseconds is < 1000 and var milliseconds
            ? $"{Figures.Resolved(milliseconds, milliseconds / 10)} ms"
            : Figures.Duration(time.TotalSeconds);

    private static void Say(string topic, string finding) => Console.WriteLine($"{topic,-9}{finding}");

    private static void Warn(string warning) => Console.Error.WriteLine($"warning: {warning}");
}
