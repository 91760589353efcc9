using System.Collections.Concurrent;
using System.Globalization;

namespace Glissade.Tests.Stating;

/// <summary>Every feature with every other. GLISSADE_DRAWS sets how many problems are drawn.</summary>
[Trait("Category", "Property")]
public sealed class CompositionTests
{
    private static readonly int Draws =
        int.Parse(Environment.GetEnvironmentVariable("GLISSADE_DRAWS") ?? "120", CultureInfo.InvariantCulture);

    [Fact]
    public void Any_problem_keeps_to_its_set_and_budget_and_resumes_to_the_same_answer() => ForEach(Draws, Check);

    [Fact]
    public void Any_study_is_refused_by_name_or_keeps_to_its_set_and_goes_on_from_its_journal() =>
        ForEach(Draws / 3, CheckStudy);

    private static void ForEach(int draws, Action<int> check)
    {
        var faults = new ConcurrentBag<string>();
        Parallel.For(0, draws, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, draw =>
        {
            if (Record.Exception(() => check(draw)) is { } fault)
                faults.Add($"Draw {draw}: {fault}");
        });
        Assert.True(faults.IsEmpty, string.Join("\n", faults));
    }

    private static void Check(int draw)
    {
        var (problem, tape, kills) = (new RandomProblem(draw), new Tape(), new Random(draw));
        var (resumed, answered) = (default(Solution), 0);
        for (var kill = 0; kill < 3; kill++)
        {
            var calls = kill < 2 ? kills.Next(1 + (int)problem.Options.Budget / 2) : int.MaxValue;
            resumed = Solve(problem, tape, calls, ref answered);
        }
        Assert.NotEqual(StopReason.Cancelled, resumed!.Stop);
        Assert.DoesNotContain(tape.Lines, line => line.Contains("Replay does not match", StringComparison.Ordinal));
        IsExplained(resumed);
        if (problem.Options.Asynchronous || resumed.Failures == resumed.Evaluations)
            return;
        answered = 0;
        if (Solve(problem, journal: null, int.MaxValue, ref answered) is { Stop: not StopReason.Failed } whole)
            Trial.Same(whole, resumed);
    }

    private static void CheckStudy(int draw)
    {
        var problem = new RandomProblem(draw);
        var options = problem.Options with { Method = new Auto(), Journal = new Tape() };
        Study Open() => Search.ByHand(problem.Set, options);
        if (Record.Exception(Open) is ArgumentException refusal)
        {
            Assert.Contains("by hand", refusal.Message, StringComparison.Ordinal);
            return;
        }
        var study = Open();
        foreach (var count in (int[])[1 + draw % 7, 3, 2])
        {
            foreach (var trial in (study = Open()).Ask(count))
            {
                var x = Allowed(problem, [.. trial.X]);
                var results = problem.Call(x, seed: trial.Id, trial.Id);
                var residuals = options.Fit is null ? [] : problem.Residuals(x, results[0]);
                var told = options.Fit is null
                    ? trial with { Value = results[0], StandardError = StandardError(draw, trial.Id, results[0]) }
                    : trial with { Residuals = residuals };
                told = told with { Outputs = results[1..] };
                study.Tell(study.FaultOf(told) is null ? told : trial with { Value = double.NaN });
            }
        }
        HasAllowedAnswers(problem, study.Solution);
        Assert.Equal(study.Trials, Open().Trials, (one, other) => one.Id == other.Id && one.Matches(other));
        Assert.Equal(Math.Min(6 + draw % 7, options.Budget), study.Solution.Evaluations);
        HasConsistentClaims(study.Solution);
        IsExplained(study.Solution);
    }

    /// <summary>A third of the problems state errors, which range from none to more than the value.</summary>
    private static double? StandardError(int draw, int call, double value) =>
        draw % 3 > 0 || call % 5 == 0 || !double.IsFinite(value)
        ? null
        : Math.Abs(value) * (call % 7 == 0 ? 0 : Math.Pow(0.1, call % 4));

    /// <summary>Runs to the end, or stops dead after some answers. Asynchronous calls come back in any order.</summary>
    private static Solution Solve(RandomProblem problem, Tape? journal, int calls, ref int answered)
    {
        var (options, order) = (problem.Options, new Random(answered));
        var search = new Search(problem.Set, options with { Journal = journal });
        List<(Batch Batch, int Index)> open = [];
        Assert.Equal(answered, search.Solution.Evaluations);
        for (; calls > 0; calls--)
        {
            if (options.Asynchronous || open.Count == 0)
            {
                if (search.Ask() is not { } asked)
                    break;
                open.AddRange(Enumerable.Range(0, asked.Count).Select(i => (asked, i)));
            }
            var next = options.Asynchronous ? order.Next(open.Count) : 0;
            var (batch, index) = open[next];
            open.RemoveAt(next);
            var x = Allowed(problem, batch.Point(index));
            var results = problem.Call(x, batch.Seed(index), answered++);
            if (batch.IsFit)
                batch.TellResiduals(index, problem.Residuals(x, results[0]), results.AsSpan(1));
            else
                batch.Tell(index, new Reading(results[0], StandardError((int)options.Seed, answered, results[0])),
                    results.AsSpan(1));
        }
        var solution = search.Solution;
        HasAllowedAnswers(problem, solution);
        Assert.Equal(answered, solution.Evaluations);
        Assert.InRange(answered, 0, options.Budget);
        HasConsistentClaims(solution);
        return solution;
    }

    private static void HasAllowedAnswers(RandomProblem problem, Solution solution)
    {
        Allowed(problem, solution.X);
        Assert.All(solution.Front, member => Allowed(problem, member.X));
        Assert.True(solution.Front is [] || solution.Front.Any(member => member.X.SequenceEqual(solution.X)));
    }

    private static void HasConsistentClaims(Solution solution)
    {
        Assert.True(solution.Noise == Noise.None || solution is { Converged: false, Gap: null });
        Assert.True(solution.Interval is not var (low, high) || (low <= solution.Value && solution.Value <= high));
        Assert.All(solution.Fit?.StandardErrors ?? [], error => Assert.True(double.IsFinite(error ?? 0)));
        Assert.All(solution.Fit?.Correlation?.SelectMany(row => row) ?? [], each => Assert.InRange(each ?? 0, -1, 1));
        foreach (var measured in solution.Outputs.Where(each => each is { IsMet: true, Output.Tolerance: not null }))
        {
            var (least, most) = measured.Interval ?? (measured.Value, measured.Value);
            var (output, room) = (measured.Output, measured.Output.Tolerance * (1 + 1e-9));
            Assert.False(least < output.AtLeast - room || most > output.AtMost + room);
        }
    }

    private static void IsExplained(Solution solution)
    {
        var (variables, limits) = (solution.Explanation.Variables, solution.Explanation.Limits);
        Assert.Equal(solution.Evaluations, solution.History.Count + solution.History.Omitted);
        Assert.Equal(solution.Failures, solution.History.Count(call => call.Failure is not null));
        Assert.Equal(variables.Any(each => each.Importance is not null)
            ? 1
            : 0, variables.Sum(each => each.Importance ?? 0), 1e-9);
        Assert.All(variables.Zip(solution.X), each => Assert.True(
            each.First.Range is not var (low, high)
                || (low <= each.Second && each.Second <= high && double.IsFinite(high - low))));
        Assert.All(limits, limit => Assert.InRange(limit.Price ?? 1, double.Epsilon, double.MaxValue));
        Assert.True(solution.Explanation.Notes.Count > 0
            || variables.All(each => each.Range is not null || each.Options.Count > 0));
        Assert.DoesNotMatch(@"[""L ]NaN|Infinity", solution.Report().Split("<h2>Failures")[0]);
    }

    private static double[] Allowed(RandomProblem problem, double[] x)
    {
        var options = problem.Options;
        Assert.True(problem.Set.Contains(x));
        Assert.All(options.IntegerVariables.Concat(options.ChoiceVariables), i => Assert.True(double.IsInteger(x[i])));
        Assert.All(options.Values, listed => Assert.Contains(x[listed.Key], listed.Value));
        Assert.All(options.Steps, step => Assert.Equal(0, (decimal)x[step.Key] % (decimal)step.Value));
        foreach (var rule in options.Rules)
        {
            var room = rule.IsEquality ? 1e-6 : 0;
            Assert.InRange(
                rule.Function(x), rule.AtLeast - room ?? double.MinValue, rule.AtMost + room ?? double.MaxValue);
        }
        return x;
    }
}
