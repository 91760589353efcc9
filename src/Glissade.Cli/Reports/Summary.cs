using Glissade.Cli.Runs;
using Glissade.Recording;

namespace Glissade.Cli.Reports;

/// <summary>The answer, for a person at a terminal.</summary>
internal static class Summary
{
    private const int MostVariables = 40, MostLimits = 6, MostPairs = 3, Members = 5;

    public static void Write(Result result, bool isSaved)
    {
        var bounds = result.Bounds();
        WriteVariables(result, bounds, isSaved);
        Console.WriteLine();
        foreach (var (label, text) in Facts(result, bounds))
            Console.WriteLine($"{Terminal.Dim($"{label,-12}")} {text}");
    }

    private static void WriteVariables(Result result, string?[] bounds, bool isSaved)
    {
        var x = result.Solution.X;
        var text = Phrases.Variables(x, result.Extent);
        var fit = result.Solution.Fit;
        // With no file to point to, a variable that is not printed is lost. In a fit, the small ones matter as much.
        var numbers = result.Problem.Numbers;
        var listed = Phrases.Listed(x, result.Extent.NumberIndices, isSaved && fit is null ? MostVariables : numbers);
        var rows = Array.ConvertAll([.. listed, .. Enumerable.Range(numbers, x.Length - numbers)], i => (
            Name: Wording.Excerpt(result.Problem.Names[i], 40),
            Value: (i < numbers ? FitPhrases.Estimate(x, fit, i) : null) ?? text(i),
            Bound: bounds[i] switch
            {
                null => fit?.Undetermined.Contains(i) == true ? "not determined by the data" : null,
                "both" => "fixed",
                var side => $"at its {side} bound",
            }));
        var nameWidth = Math.Max(rows.Max(row => row.Name.Length), 12);
        var valueWidth = rows.Max(row => row.Value.Length);
        foreach (var (name, value, bound) in rows)
        {
            var rest = bound is null ? value : $"{value.PadRight(valueWidth)}  {Terminal.Dim(bound)}";
            Console.WriteLine($"{name.PadRight(nameWidth)} {rest}");
        }
        if (rows.Length == x.Length)
            return;
        var table = Paths.Short(Path.Combine(result.Folder!, RunFolder.SolutionName));
        Console.WriteLine($"These are the {listed.Length} largest of {numbers:N0} variables; all are in {table}.");
    }

    private static IEnumerable<(string Label, string Text)> Facts(Result result, string?[] bounds)
    {
        var (solution, options) = (result.Solution, result.Problem.Options);
        var answer = Entry.Answer.Of(solution, time: 0, solution.Stop);
        var remark = answer switch
        {
            { Predicted: true } => " (predicted from all results, and not measured)",
            { StandardError: > 0 } => " (the mean of fresh calls, and its standard error)",
            { Value: null, Estimate: not null } => " (the method's guess: the run ended before measuring it)",
            { Value: not null, StandardError: null, Noise: not Noise.None } => " (from a single call)",
            _ => "",
        };
        yield return ("value", Terminal.Bold(Phrases.Value(answer)) + remark);
        if (solution.Interval is { } interval)
            yield return ("interval", $"{Phrases.Interval(interval)}, {Phrases.Coverage(answer)}");
        if (Phrases.Gain(answer) is { } gain)
            yield return ("improvement", $"{gain}, {Phrases.Start(answer, options.Goal)}");
        if (Phrases.Gap(answer, options.Goal) is { } gap)
            yield return ("gap", gap);
        foreach (var fact in FitFacts(result))
            yield return fact;
        foreach (var output in solution.Outputs)
        {
            var limit = output.Output.IsLimited
                ? $"; {OutputPhrases.Limit(output.Output)}: {OutputPhrases.State(output)}"
                : "";
            var name = Wording.Excerpt(output.Output.Name, 40);
            var measure = OutputPhrases.Measure(output) + (solution.IsPredicted ? ", predicted" : "");
            yield return ("output", $"{name} = {measure}{limit}");
        }
        foreach (var rule in options.Rules.Take(MostVariables))
            yield return ("rule", RulePhrases.Describe(rule, solution.X));
        var evidence = solution.IsPredicted ? "results so far" : "calls at the answer";
        if (solution.Feasibility == Feasibility.Broken)
            yield return ("feasible", Terminal.Bold("no: no point was shown to meet every limit"));
        if (solution.Feasibility == Feasibility.Unproven)
            yield return ("feasible", Terminal.Bold($"unproven: the {evidence} are too few to tell"));
        // A hull is given by its corners, so its faces have no names.
        if (result.Problem.SetOfNumbers is not (ConvexHull or null))
            yield return ("binding", Binding(result, bounds));
        foreach (var fact in FrontFacts(answer, options.Outputs).Concat(ExplanationSummary.Facts(result)))
            yield return fact;
        foreach (var fact in result.Open is { } open ? StudyFacts(result, open) : RunFacts(solution, options))
            yield return fact;
        foreach (var note in solution.Findings)
            yield return ("note", Terminal.Plain(Wording.Named(note, result.Problem.Names)));
        if (result.Folder is null)
            yield break;
        var command = solution.Stop switch
        {
            StopReason.Time or StopReason.Cancelled or StopReason.Failed => "resume",
            StopReason.Waiting => "ask",
            _ => "report",
        };
        yield return ("record", Paths.Short(result.Folder));
        yield return ("next", $"glissade {command} {Paths.Argument(result.Folder)}");
    }

    private static IEnumerable<(string Label, string Text)> RunFacts(Solution solution, OptimizerOptions options)
    {
        var calls = $"{solution.Evaluations:N0} of {Figures.Count(options.Budget, "call")}";
        if (solution.Stop == StopReason.Budget && solution.Evaluations < options.Budget)
            calls += " (too few are left for another step)";
        yield return ("stopped", $"{Phrases.Stop(solution.Stop, solution.Converged)}, after {calls}");
        if (solution is { Converged: true, Stop: not StopReason.Converged })
            yield return ("converged", "yes: the answer passed a test of local optimality");
        if (solution.LastFailure is { } failure)
            yield return ("failures", $"{solution.Failures:N0}; the last time, {Phrases.OneLine(failure)}");
        yield return ("method", $"{solution.Method}, seed {solution.Seed}, {Phrases.Noise(solution.Noise)}");
    }

    private static IEnumerable<(string Label, string Text)> StudyFacts(Result result, int[] open)
    {
        var solution = result.Solution;
        var failed = solution.Failures > 0 ? $", of which {solution.Failures:N0} failed" : "";
        var waiting = open.Length > 0 ? $"; {open.Length:N0} open" : "";
        yield return ("trials", $"{solution.Evaluations:N0} told{failed}{waiting}");
        if (solution.Stop != StopReason.Waiting)
            yield return ("stopped", Phrases.Stop(solution.Stop, hasConverged: false));
    }

    private static IEnumerable<(string Label, string Text)> FrontFacts(
        Entry.Answer answer, IReadOnlyList<Output> outputs)
    {
        if (answer.Front is not [_, _, ..] front)
            yield break;
        yield return ("front", $"{FrontPhrases.Size(front)}, such as:");
        foreach (var member in FrontPhrases.Handful(answer, outputs, Members))
        {
            var figures = FrontPhrases.Goals(outputs).Select(goal => $"{Wording.Excerpt(goal.Output.Name, 40)} "
                + FrontPhrases.Figure(member.Outputs[goal.Index].Value, member.Outputs[goal.Index].StandardError));
            var value = FrontPhrases.Figure(member.Value, member.StandardError);
            var mark = FrontPhrases.IsAnswer(member, answer) ? " (the answer)" : "";
            yield return ("", $"value {value}, {string.Join(", ", figures)}{mark}");
        }
    }

    private static IEnumerable<(string Label, string Text)> FitFacts(Result result)
    {
        if (result is not { Problem.Options.Fit: { } options, Solution.Fit: { Residuals.Count: > 0 } fit })
            yield break;
        yield return ("loss", FitPhrases.Loss(options, fit.Residuals));
        if (FitPhrases.Scatter(options, fit) is { } scatter)
            yield return ("scatter", scatter);
        if (FitPhrases.Correlated(fit, result.Problem.Names).ToArray() is [_, ..] pairs)
        {
            var more = pairs.Length > MostPairs ? $", {pairs.Length - MostPairs:N0} more" : "";
            yield return ("correlated", string.Join(", ", pairs.Take(MostPairs)) + more);
        }
    }

    private static string Binding(Result result, string?[] bounds)
    {
        var shared = result.SharedLimits.Select(limit => limit switch
        {
            _ when limit.Lower == limit.Upper => $"{limit.Name} = {Figures.Number(limit.Lower)}",
            { IsNearerUpper: true } => $"{limit.Name} <= {Figures.Number(limit.Upper)}",
            _ => $"{limit.Name} >= {Figures.Number(limit.Lower)}",
        }).ToList();
        shared.InsertRange(0, result.Solution.Outputs.Where(output => output.IsBinding).Select(OutputPhrases.Binding));
        var rules = result.Problem.Options.Rules.Where(rule => RulePhrases.IsBinding(rule, result.Solution.X));
        shared.AddRange(rules.Select(rule => $"the rule {rule.Name}"));
        var all = shared.Take(MostLimits).Select(Terminal.Plain).ToList();
        if (shared.Count > MostLimits)
            all.Add($"{shared.Count - MostLimits:N0} more");
        foreach (var (side, count) in bounds.OfType<string>().Where(side => side != "both").CountBy(side => side))
            all.Add(Figures.Count(count, $"{side} bound"));
        return all.Count > 0 ? string.Join(", ", all) : "no limit";
    }
}
