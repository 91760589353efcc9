using System.Text.RegularExpressions;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    private const int Workers = 2;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("auto", "seeded")]
    [InlineData("adaptive", "seeded")]
    [InlineData("bundle", "none")]
    [InlineData("zo-scgs", "seeded")]
    [InlineData("zscg", "none")]
    public async Task A_run_killed_again_and_again_ends_as_an_unbroken_one(string method, string noise)
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls", $"noise={noise}", "fault=nan", "above=0.8", "jitter=12"),
            $"budget = 150\nseed = 3\nworkers = {Workers}", count: 12);
        var unbroken =
            (await sandbox.RunAsync("solve", "problem.toml", "--method", method, "--no-record", "--json")).Expect(0);
        var calls = Calls();
        File.Delete(sandbox.PathOf("calls"));
        var random = new Random(method.Sum(letter => letter));
        int[] kills = [.. Enumerable.Range(0, 4).Select(_ => random.Next(1, calls.Length)).Order()];

        string[] command = ["solve", "problem.toml", "--method", method, "--out", "run"];
        foreach (var kill in kills)
        {
            using var tool = sandbox.Start(command);
            await Tool.UntilAsync(() => Calls().Length >= kill);
            tool.Signal("KILL");
            await tool.WaitAsync();
            command = ["resume", "run"];
        }
        var resumed = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);

        Assert.Equal(WithoutFolder(unbroken), WithoutFolder(resumed));
        Assert.Equal(calls.ToHashSet(), Calls().ToHashSet());
        Assert.InRange(Calls().Length - calls.Length, 0, kills.Length * Workers);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_gives_the_answer_so_far_and_130_and_meanwhile_the_folder_is_held(string signal)
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls", "fault=hang", "at=15"), "budget = 60\nseed = 1");
        using var tool = sandbox.Start("solve", "problem.toml", "--out", "run", "--json");
        await Tool.UntilAsync(() => Calls().Length == 15);

        Assert.Contains("in use", (await sandbox.RunAsync("resume", "run")).Expect(2).Error, StringComparison.Ordinal);
        Assert.Contains(
            "still running", RunViews.Page([sandbox.PathOf("run")]), StringComparison.Ordinal);
        tool.Signal(signal);
        var interrupted = (await tool.WaitAsync()).Expect(130);

        Assert.Equal(("cancelled", 14), (interrupted.Text("stop"), interrupted.Number("evaluations")));
        Assert.Equal(interrupted.X.Sum(x => (x - 0.3) * (x - 0.3)), interrupted.Number("value"));
        var resumed = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);
        Assert.Equal(Calls().Length - 1, resumed.Number("evaluations"));
        Assert.Equal(WithoutFolder((await sandbox.RunAsync("solve", "problem.toml", "--json")).Expect(0)),
            WithoutFolder(resumed));
    }

    [Fact]
    public async Task A_raised_budget_holds_from_then_on_wherever_the_folders_are_moved()
    {
        File.Move(sandbox.WriteProblem(Sandbox.Worker("tally=calls", "noise=seeded")),
            sandbox.Write("old/problem.toml", ""), overwrite: true);
        (await sandbox.RunAsync("solve", "old", "--budget", "50", "--out", "old/runs/a")).Expect(0);
        Directory.Move(sandbox.PathOf("old"), sandbox.PathOf("new"));

        var raised = (await sandbox.RunAsync("resume", "new/runs/a", "--budget", "300", "--json")).Expect(0);

        Assert.InRange(raised.Number("evaluations"), 250, 300);
        var again = (await sandbox.RunAsync("resume", "new/runs/a", "--json")).Expect(0);
        Assert.Equal(raised.Output, again.Output);
        Assert.Contains("give a --budget above 300", again.Error, StringComparison.Ordinal);
        Assert.Equal(sandbox.Lines("new/calls").Length, raised.Number("evaluations"));
        Assert.Contains("at least", (await sandbox.RunAsync("resume", "new/runs/a", "--budget", "100")).Expect(2).Error,
            StringComparison.Ordinal);
    }

    [Needs("sh")]
    public async Task A_journal_that_finds_no_room_costs_no_answer_and_is_resumed_from_where_it_ends()
    {
        sandbox.WriteProblem(Sandbox.Worker("noise=seeded"), "budget = 300\nseed = 1");
        string[] words = ["-c", "ulimit -f 20 && exec \"$0\" solve problem.toml --out run --json", Tool.Program];
        using var tool = new Tool(new("sh", words)
        {
            WorkingDirectory = sandbox.Folder,
            // Otherwise the runtime keeps its compiled code in a file, which the limit would apply to as well.
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        });
        var cramped = (await tool.WaitAsync()).Expect(0);
        var recorded = RunJournal.Record(sandbox.PathOf("run")).Calls;

        var resumed = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);

        Assert.Contains("The journal is incomplete", cramped.Error, StringComparison.Ordinal);
        Assert.InRange(recorded, 1, cramped.Number("evaluations") - 1);
        Assert.Equal(WithoutNotes(cramped), WithoutNotes(resumed));
    }

    [Fact]
    public async Task A_run_that_has_lost_its_journal_keeps_its_answer()
    {
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 20");
        var solved = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run", "--json")).Expect(0);
        File.Delete(sandbox.PathOf("run/journal.jsonl"));

        var result = (await sandbox.RunAsync("resume", "run")).Expect(2);

        Assert.Contains("has lost its journal.jsonl", result.Error, StringComparison.Ordinal);
        Assert.Equal([solved.Output.Trim()], sandbox.Lines("run/solution.json"));
    }

    /// <summary>
    /// Methods change, so the fixture may or may not replay. Other hashes make sure that it does not.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_folder_of_format_1_is_resumed_and_reported_on(bool cannotMatch)
    {
        CopyFixture("format-1", cannotMatch);
        var recorded = sandbox.Lines("run/journal.jsonl");
        var before = RunJournal.Record(sandbox.PathOf("run"));

        var result = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);

        Assert.Equal((55, 90, 4), (before.Calls, before.Budget, before.Failures.Single().Count));
        Assert.Equal(recorded, sandbox.Lines("run/journal.jsonl")[..recorded.Length]);
        Assert.Equal(before.Calls + Calls().Length, result.Number("evaluations"));
        Assert.InRange(result.Number("evaluations"), before.Calls + 1, 90);
        Assert.InRange(result.Number("value"), 0, before.Answers[^1].Value!.Value);
        Assert.InRange(RunJournal.Record(sandbox.PathOf("run")).Restarts.Count, cannotMatch ? 2 : 1, 2);
        Assert.Contains("does not match the journal", result.Error, StringComparison.Ordinal);
        (await sandbox.RunAsync("report", "run")).Expect(0);
    }

    /// <summary>A run with open bounds, a whole variable, a limit and seeded noise, which SIGTERM stopped.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_folder_of_format_2_is_reported_on_and_resumed(bool cannotMatch)
    {
        CopyFixture("format-2", cannotMatch);
        Assert.Equal(2, RunInfo.Read(sandbox.PathOf("run")).Format);

        var result = await ResumeJournalAsync(format: 2, calls: 43, failures: 3, cannotMatch);

        // With a sum of at least 3, the least is at 1 throughout, for a value of 3 · 0.7².
        Assert.Equal(1, result.X[0]);
        Assert.InRange(result.X.Sum(), 3 - 1e-6, 3.1);
        Assert.InRange(result.Number("value"), 1.46, 1.6);
        Assert.True(result.Json.GetProperty("feasible").GetBoolean());
        Assert.Contains("at least 3", File.ReadAllText(sandbox.PathOf("run/report.html")), StringComparison.Ordinal);
    }

    /// <summary>A run on three workers, which was killed with calls out.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_asynchronous_journal_of_format_2_is_reported_on_and_resumed(bool cannotMatch)
    {
        CopyFixture("format-2-asynchronous", cannotMatch);
        Assert.True(RunJournal.Record(sandbox.PathOf("run")).Header!.Asynchronous);

        var result = await ResumeJournalAsync(format: 2, calls: 39, failures: 3, cannotMatch);

        Assert.All(result.X, x => Assert.InRange(x, 0.2, 0.4));
    }

    /// <summary>A fit of the line in <see cref="FitRunTests"/>, which SIGTERM stopped.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_folder_of_format_3_is_reported_on_and_resumed(bool cannotMatch)
    {
        CopyFixture("format-3", cannotMatch);

        var result = await ResumeJournalAsync(format: 3, calls: 14, failures: 1, cannotMatch);

        Assert.Equal([0.2, 0.3], result.X, (one, other) => Math.Abs(one - other) < 1e-4);
        Assert.Contains("Observed against fitted", File.ReadAllText(sandbox.PathOf("run/report.html")));
    }

    /// <summary>Whether the journal replays or not, every recorded call is kept and counted.</summary>
    private async Task<ToolResult> ResumeJournalAsync(int format, long calls, long failures, bool cannotMatch)
    {
        const long Budget = 160;
        var recorded = sandbox.Lines("run/journal.jsonl");
        var before = RunJournal.Record(sandbox.PathOf("run"));
        Assert.Equal(
            (format, calls, Budget, failures),
            (before.Header!.Format, before.Calls, before.Budget, before.Failures.Single().Count));
        await ReportAsync();

        var result = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);

        var after = RunJournal.Record(sandbox.PathOf("run"));
        Assert.Equal(recorded, sandbox.Lines("run/journal.jsonl")[..recorded.Length]);
        Assert.Equal(calls + Calls().Length, result.Number("evaluations"));
        Assert.Equal(failures + Calls().Length / 13, result.Number("failures")); // The worker fails every 13th call.
        Assert.Equal(after.Calls, result.Number("evaluations"));
        Assert.InRange(after.Calls, calls + 1, Budget);
        Assert.InRange(after.Restarts.Count, cannotMatch ? 1 : 0, 1);
        Assert.Equal(
            after.Restarts.Count > 0, result.Error.Contains($"Its {calls} calls are kept", StringComparison.Ordinal));
        await ReportAsync();
        return result;

        async Task ReportAsync()
        {
            (await sandbox.RunAsync("report", "run")).Expect(0);
            var page = File.ReadAllText(sandbox.PathOf("run/report.html"));
            Assert.Contains("<svg", page, StringComparison.Ordinal);
            Assert.Contains("did not converge", page, StringComparison.Ordinal);
        }
    }

    private void CopyFixture(string name, bool cannotMatch)
    {
        var fixture = Path.Combine(Tool.Repository, "tests", "Glissade.Cli.Tests", "Fixtures", name);
        foreach (var file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
        {
            var text =
                File.ReadAllText(file).Replace("\"Glissade.TestProgram\"", Sandbox.List(Sandbox.TestProgram)[1..^1]);
            sandbox.Write(Path.GetRelativePath(fixture, file),
                cannotMatch ? Regex.Replace(text, @"""hash"":\d+", "\"hash\":0") : text);
        }
    }

    private static string[] WithoutNotes(ToolResult result) =>
        [.. result.Json.EnumerateObject().Where(key => key.Name != "notes").Select(key => key.ToString())];

    private static string WithoutFolder(ToolResult result) =>
        result.Output[..result.Output.IndexOf("\"run\"", StringComparison.Ordinal)];

    /// <summary>The seed and the point of each call that a worker has seen.</summary>
    private string[] Calls() => [.. sandbox.Lines("calls").Select(line => line.Split(' ', 2)[^1])];
}
