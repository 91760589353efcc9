using System.Diagnostics;

namespace Glissade.Cli.Tests;

/// <summary>What the user sees from the real tool, and what is left running after it.</summary>
public sealed class FailingProgramTests : PoolRun
{
    private const string Spawner = """
        sleep 300 & echo $! >>pids
        (setsid sleep 300 >/dev/null 2>&1 & echo $! >>daemons)
        echo $$ >>pids
        """;

    [Needs("setsid")]
    public async Task A_program_that_only_ever_fails_stops_the_run_early_and_shows_why()
    {
        (string Objective, string Shown)[] cases =
        [
            (Sandbox.Worker("fault=nan"), "\"value\": NaN"),
            (Shell("worker", "echo hello"), "exit code 0 without answering. Its last output:\n  hello"),
            (Shell("worker", "while read -r line; do echo hello; done"),
                "exit code 0 when its input closed. Its last output:\n  hello"),
            (Shell("command", "echo hello", "{x}"), "exit code 0 but printed \"hello\", which is not a finite number"),
            ("worker = ['no-such-program']", "Cannot start 'no-such-program': it was not found on the PATH"),
            ("worker = ['./problem.toml']", "it is not executable"),
            ("worker = ['python3 model.py']", "give each argument as an item"),
            ($"worker = ['sh']\n{Shell("build", "echo oops; exit 2")}", "exit code 2. Its last output:\n  oops"),
        ];
        foreach (var (objective, shown) in cases)
        {
            Sandbox.WriteProblem(objective, "budget = 1_000_000");

            Assert.Contains(shown, (await Sandbox.RunAsync("solve", "problem.toml")).Expect(1).Error);
        }
    }

    [Needs("setsid")]
    public async Task Nothing_outlives_the_tool_not_even_a_daemon()
    {
        Sandbox.WriteProblem(Shell("worker", $"{Spawner}\nexec \"$1\"", Sandbox.TestProgram), "budget = 20");

        (await Sandbox.RunAsync("solve", "problem.toml")).Expect(0);

        string[] processes = [.. Sandbox.Lines("pids"), .. Sandbox.Lines("daemons")];
        Assert.Equal([false, false, false], processes.Select(Processes.IsRunning));
    }

    [Needs("setsid")]
    public async Task Killing_the_tool_ends_its_programs_and_removes_their_scratch_folders()
    {
        // The watchdog is told of a program just after it has started, so the kill must not come in that instant.
        const string Script = """
            if [ ! -e began ]; then touch began; echo 1.5; exit; fi
            sleep 300 & echo $! >>pids; echo $$ >>pids; sleep 2; echo "$1" >scratch; sleep 300
            """;
        Sandbox.WriteProblem(Shell("command", Script, "{scratch}", "{x}"));
        using var tool = Sandbox.Start("solve", "problem.toml");
        await Tool.UntilAsync(() => Sandbox.Lines("scratch") is [_]);

        tool.Signal("KILL");

        await Processes.EndedAsync(Sandbox.Lines("pids"));
        await Tool.UntilAsync(() => !Directory.Exists(Sandbox.Lines("scratch")[0]));
    }

    [Needs("setsid")]
    public async Task Ctrl_C_for_the_whole_group_fails_no_call()
    {
        Sandbox.WriteProblem(Sandbox.Worker("tally=calls", "noise=seeded", "sleep=20"), "budget = 1e5\nworkers = 2");
        string[] words = [Tool.Program, "solve", "problem.toml", "--json"];
        using var tool = new Tool(new("setsid", words) { WorkingDirectory = Sandbox.Folder });
        await Tool.UntilAsync(() => Sandbox.Lines("calls").Length > 20);

        tool.Signal("INT", toGroup: true);

        Assert.Equal(0, (await tool.WaitAsync()).Expect(130).Number("failures"));
        await Processes.EndedAsync(Sandbox.Lines("calls"));
    }

    [Needs("sh")]
    public async Task A_German_locale_changes_no_number()
    {
        Assert.Equal(1.5, (await PrintInGermanAsync("1.5")).Expect(0).Number("value"));
        Assert.Equal(150, (await PrintInGermanAsync("1.5D+02")).Expect(0).Number("value"));
        Assert.Contains("\"1,5\", which has a comma", (await PrintInGermanAsync("1,5")).Expect(1).Error);
        Assert.Equal(["0.5 0.5 0.5"], Sandbox.Lines("seen"));
    }

    private async Task<ToolResult> PrintInGermanAsync(string value)
    {
        Sandbox.WriteProblem(Shell("command", $"""echo "$@" >seen; echo {value}""", "{x}"), "budget = 1");
        var start = new ProcessStartInfo(Tool.Program, ["solve", "problem.toml", "--json", "--time-limit", "100.5"])
        {
            WorkingDirectory = Sandbox.Folder,
            Environment = { ["LANG"] = "de_DE.UTF-8", ["LC_ALL"] = "de_DE.UTF-8" },
        };
        using var tool = new Tool(start);
        return await tool.WaitAsync();
    }
}
