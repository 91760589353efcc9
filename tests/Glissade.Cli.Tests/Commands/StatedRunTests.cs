using System.Text.RegularExpressions;

namespace Glissade.Cli.Tests;

/// <summary>Runs of the tool on Σ (xᵢ − 0.3)², with Σ xᵢ as an output.</summary>
public sealed class StatedRunTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Everything_at_once_is_checked_solved_killed_resumed_and_reported()
    {
        // With a = 1 and a sum of at least 3, the other two are 1 each, for a value of 3 · 0.7².
        sandbox.Write("old.csv", "value,a,b,c,<sum>\n22.27,3,3,3,9\n0,0.5,1,1,2.5\n,1,1,1,3\n");
        Write(
            Sandbox.Worker("output=<sum>", "tally=calls", "fault=hang", "at=12"),
            "name = '<sum>'\nat_least = 3", "budget = 2000\ntarget = 1.4701\nearlier = 'old.csv'");
        var check = (await sandbox.RunAsync("check", "problem.toml")).Expect(0);
        using (var tool = sandbox.Start("solve", "problem.toml", "--out", "run"))
        {
            await Tool.UntilAsync(() => sandbox.Lines("calls").Length >= 12);
            tool.Signal("KILL");
            await tool.WaitAsync();
        }
        File.Delete(sandbox.PathOf("old.csv"));

        var resumed = (await sandbox.RunAsync("resume", "run")).Expect(0);
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Matches(
            "1 whole, 1 logarithmic(?s).*<sum> is 12 at the start; at least 3, which that call meets", check.Output);
        Assert.Contains(
            "1 used, 2 skipped (1 outside the set, 1 without a value)", check.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("Replay does not match", resumed.Error, StringComparison.Ordinal);
        Assert.Matches(@"(?s)^a +1\s.*at least 3: met, and binds.*<sum> >= 3.*the target was reached", resumed.Output);
        var page = File.ReadAllText(sandbox.PathOf("run/report.html"));
        Assert.Matches("(?s)log scale.*>none<.*&lt;sum&gt;.*at least 3.*line dashed", page);
        Assert.Matches("^c,[0-9.]+,,,$", sandbox.Lines("run/solution.csv")[3]);
    }

    [Fact]
    public async Task A_command_gets_whole_numbers_and_a_limit_that_no_point_meets_is_named()
    {
        Write(
            Sandbox.Command("output=sum", "echo=arguments"), "name = 'sum'\nat_least = 1e6\npattern = '^sum = (.+)'",
            "budget = 4");

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json")).Expect(0);

        Assert.Matches(@"^[0-9]+ [0-9]+\.[0-9]+ ", string.Join(' ', sandbox.Lines("arguments")[^3..]));
        Assert.False(result.Json.GetProperty("feasible").GetBoolean());
        Assert.Equal("broken", result.Json.GetProperty("feasibility").GetString());
        Assert.Equal(
            result.X.Sum(), result.Json.GetProperty("outputs").GetProperty("sum").GetProperty("value").GetDouble());
        Assert.Matches("warning: No point was found .* sum is .*, but must be at least 1000000", result.Error);
    }

    [Fact]
    public async Task The_calls_of_a_run_serve_the_next_and_those_of_other_variables_are_refused()
    {
        Write(Sandbox.Worker("output=sum"), "name = 'sum'\nat_least = 3", "budget = 120");
        var first = (await sandbox.RunAsync("solve", "problem.toml", "--json")).Expect(0);
        Write(Sandbox.Worker("output=sum"), "name = 'sum'\nat_least = 3", "budget = 6\nearlier = ['runs']");

        var second = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--no-record")).Expect(0);
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 6\nearlier = 'runs'");
        var other = (await sandbox.RunAsync("solve", "problem.toml")).Expect(2);

        Assert.InRange(second.Number("value"), 1.47 - 1e-9, first.Number("value") + 1e-9);
        Assert.InRange(second.Number("evaluations"), 1, 6);
        Assert.Contains("is a run of other variables", other.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_run_whose_bound_has_changed_is_not_resumed_but_says_how_to_go_on()
    {
        var path = sandbox.WriteProblem(Sandbox.Worker(), "budget = 20\nseed = 1");
        (await sandbox.RunAsync("solve", "problem.toml", "--out", "runs/first")).Expect(0);
        File.WriteAllText(path, File.ReadAllText(path).Replace("upper = 1", "upper = 2"));

        var refusal = (await sandbox.RunAsync("resume", "runs/first")).Expect(2).Error;
        File.AppendAllText(path, "\n" + Regex.Match(refusal, @"earlier = \[.*\]").Value);
        var next = (await sandbox.RunAsync("solve", "problem.toml", "--budget", "3", "--no-record")).Expect(0);

        Assert.Contains("set.upper was 1, and is now 2", refusal, StringComparison.Ordinal);
        Assert.Matches("Earlier calls: [1-9][0-9]* used\\.", next.Error);
    }

    [Fact]
    public async Task An_answer_is_not_said_to_rest_on_a_bound_because_the_range_is_vast()
    {
        sandbox.Write("problem.toml", $$"""
            variables = { names = ["a", "b"], start = [1, 1] }
            set = { kind = "box", lower = [0, 0.5], upper = 1e20 }
            run = { budget = 100, seed = 1 }
            [objective]
            {{Sandbox.Worker()}}
            """);

        var summary = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(0).Output;
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Matches(@"(?m)^a +0\.(3|29)\d*\r?$", summary);
        Assert.Matches(@"(?m)^b +0\.5 +at its lower bound", summary);
    }

    [Fact]
    public async Task An_objective_that_rises_without_end_is_named_so()
    {
        Write($"{Sandbox.Worker()}\ngoal = 'maximize'", "name = 'unused'", "budget = 2000");

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--no-record")).Expect(0);

        Assert.Equal("unbounded", result.Text("stop"));
        Assert.Contains("seems to rise without end: variable \"c\"", result.Error, StringComparison.Ordinal);
    }

    private void Write(string objective, string output, string run) => sandbox.Write("problem.toml", $"""
        [variables]
        names = ["a", "b", "c"]
        start = 4
        integer = ["a"]
        log = ["b"]
        [set]
        kind = "box"
        lower = [-5, 1e-4, -inf]
        upper = [9, 100, inf]
        [objective]
        {objective}
        [[outputs]]
        {output}
        [run]
        seed = 1
        {run}
        """);
}
