namespace Glissade.Cli.Tests;

public sealed class SolveTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Json_is_one_object_with_the_agreed_keys_and_the_run_is_left_beside_the_problem()
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls", "chatter=3"));

        var result =
            (await sandbox.RunAsync("solve", "problem.toml", "--json", "--budget", "120", "--seed", "0")).Expect(0);

        Assert.Equal(
            ["x", "names", "choices", "value", "standard_error", "interval", "predicted", "improvement",
                "improvement_error", "gap", "evaluations", "failures", "stop", "converged", "method", "seed", "notes",
                "run", "feasible", "feasibility", "outputs", "variables", "limits", "options", "correlation", "front"],
            result.Json.EnumerateObject().Select(property => property.Name));
        Assert.Equal(result.X.Sum(x => (x - 0.3) * (x - 0.3)), result.Number("value"));
        Assert.Equal((sandbox.Lines("calls").Length, 0), (result.Number("evaluations"), result.Number("seed")));
        var run = Path.Combine("runs", Path.GetFileName(result.Text("run")!));
        Assert.Equal(result.Output.Trim(), Assert.Single(sandbox.Lines($"{run}/solution.json")));
        Assert.Equal(sandbox.Lines("problem.toml"), sandbox.Lines($"{run}/problem.toml"));
        Assert.Equal(result.X, sandbox.Lines($"{run}/solution.csv")[1..].Select(row => Number(row.Split(',')[1])));
        Assert.Equal(result.X, sandbox.Lines($"{run}/history.csv")[^1].Split(',')[^3..].Select(Number));
        Assert.Contains("eee", sandbox.Lines($"{run}/programs.log"));
    }

    [Fact]
    public async Task The_summary_names_the_variables_and_the_limits_that_bind()
    {
        sandbox.Write("problem.toml", $$"""
            variables.names = ["x[0]", "tv", "radio"]
            set = { kind = "simplex", total = 2, upper = [0.5, 2, 2] }
            objective.{{Sandbox.Worker()}}
            run = { budget = 600, seed = 1 }
            """);

        var output = (await sandbox.RunAsync("solve", "problem.toml", "--no-record")).Expect(0).Output;

        // The nearest point to (0.3, 0.3, 0.3) is (0.5, 0.75, 0.75), where the value is 0.04 + 2 · 0.45².
        Assert.Matches(@"x\[0\] +0\.(5|4999\d*) +at its upper bound", output);
        Assert.Matches(@"value +0\.445", output);
        Assert.Matches("binding +the total = 2, 1 upper bound", output);
        Assert.Contains("improvement", output, StringComparison.Ordinal);
        Assert.DoesNotContain('\e', output);
        Assert.False(Directory.Exists(sandbox.PathOf("runs")));
    }

    [Fact]
    public async Task Of_many_variables_the_summary_shows_the_largest_and_points_to_the_file()
    {
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 20", count: 3000);

        var output = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(0).Output;

        Assert.Contains($"20 largest of 3,000 variables; all are in {Path.Combine("run", "solution.csv")}", output,
            StringComparison.Ordinal);
        Assert.Equal(3001, sandbox.Lines("run/solution.csv").Length);
    }

    [Fact]
    public async Task Equal_shares_of_a_total_rest_on_no_bound_however_many_they_are()
    {
        sandbox.Write("problem.toml", $"variables.count = 20000\nset.kind = 'simplex'\nobjective.{Sandbox.Worker()}");

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--budget", "1")).Expect(0);

        Assert.Matches("binding +the total = 1\n", result.Output);
        Assert.Contains("before the method's first step", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_objective_that_only_fails_gives_exit_1_and_its_output()
    {
        sandbox.WriteProblem(Sandbox.Worker("fault=error"));

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json")).Expect(1);

        Assert.Equal(("failed", null), (result.Text("stop"), result.Text("value")));
        Assert.Contains("did not converge", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_program_that_cannot_start_leaves_no_record_in_the_way()
    {
        sandbox.WriteProblem("worker = [\"./no-such-program\"]");

        (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(1);

        Assert.False(Directory.Exists(sandbox.PathOf("run")));
    }

    [Theory]
    [InlineData("--out .", "holds problem.toml")]
    [InlineData("--out old", "holds a run")]
    [InlineData("--out problem.toml/run", "--no-record")]
    [InlineData("--out run --no-record", "contradict")]
    public async Task A_place_that_cannot_take_the_record_is_refused_before_any_call(string flags, string message)
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls"));
        sandbox.Write("old/run.json", "kept");

        var result = (await sandbox.RunAsync(["solve", "problem.toml", .. flags.Split()])).Expect(2);

        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Equal(2, Directory.GetFiles(sandbox.Folder, "*", SearchOption.AllDirectories).Length);
        Assert.Equal(["kept"], sandbox.Lines("old/run.json"));
    }

    [Fact]
    public async Task The_time_limit_ends_a_call_that_hangs_and_gives_the_answer_so_far()
    {
        sandbox.WriteProblem(Sandbox.Worker("fault=hang", "at=20"));

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--time-limit", "1.5")).Expect(0);

        Assert.Equal("time", result.Text("stop"));
        Assert.InRange(result.Number("evaluations"), 0, 19);
    }

    [Fact]
    public async Task A_table_that_cannot_be_replaced_is_named_and_leaves_the_other_files_current()
    {
        sandbox.WriteProblem(Sandbox.Worker("noise=seeded"));
        (await sandbox.RunAsync("solve", "problem.toml", "--budget", "50", "--out", "run")).Expect(0);
        File.Delete(sandbox.PathOf("run/solution.csv"));
        sandbox.Write("run/solution.csv/in the way", "");

        var result = (await sandbox.RunAsync("resume", "run", "--budget", "100", "--json")).Expect(0);

        Assert.Contains("solution.csv is not up to date", result.Error, StringComparison.Ordinal);
        Assert.Equal([result.Output.Trim()], sandbox.Lines("run/solution.json"));
        Assert.Equal(result.Number("evaluations"), Number(sandbox.Lines("run/history.csv")[^1].Split(',')[0]));
    }

    [Fact]
    public async Task Redirected_output_is_UTF8_whatever_the_locale()
    {
        sandbox.Write("problem.toml", $"variables.names = ['温度']\nset.kind = 'simplex'\nobjective.{Sandbox.Worker()}");
        using var tool = new Tool(new(Tool.Program, ["solve", sandbox.Folder, "--budget", "1", "--no-record"])
        {
            Environment = { ["LC_ALL"] = "de_DE.ISO-8859-1" },
        });

        Assert.StartsWith("温度", (await tool.WaitAsync()).Expect(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Workers_that_would_sit_idle_get_a_hint()
    {
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 100\nworkers = 3\n[method]\nname = \"zscg\"\nbatch = 1");

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--no-record")).Expect(0);

        Assert.Contains("1 of the 3 workers sit idle", result.Error, StringComparison.Ordinal);
        Assert.Contains("batch = 2 in [method]", result.Error, StringComparison.Ordinal);
    }

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
