using System.Text;

namespace Glissade.Cli.Tests;

public sealed class CommandTests : PoolRun
{
    [Fact]
    public async Task A_command_is_minimised_through_its_failures()
    {
        var command = Sandbox.Command("tally=calls", "fault=crash", "at=9");

        var solution = await SolveAsync(command, "budget = 24\nworkers = 2");

        Assert.Equal(Sandbox.Lines("calls").Length, solution.Evaluations);
        Assert.Equal(1, solution.Failures);
        Assert.Contains("exit code 3. Its last output:\n  the model blew up", solution.LastFailure);
        Assert.True(solution.Value < 3 * 0.2 * 0.2);
    }

    [Needs("sh")]
    public async Task Arguments_are_filled_in_and_otherwise_stay_text()
    {
        string[] arguments = ["{x}", "-s{seed}", "a={x2},{x3}", "$(touch hacked); *", "{other} {x}"];

        await CallAsync(Shell("command", """printf '%s\n' "$@" >seen; echo 1""", arguments));

        Assert.Equal(
            ["0.8", "0.3", "0.3", "-s0", "a=0.3,0.3", "$(touch hacked); *", "{other} 0.8 0.3 0.3"],
            Sandbox.Lines("seen"));
    }

    [Needs("sh")]
    public async Task A_template_keeps_its_name_and_bytes_in_a_scratch_folder_that_is_then_removed()
    {
        Sandbox.Write("in put.dat", Encoding.Latin1.GetBytes("µ = {x1}\r\n{x2*2} {{x2}} {x3}\r\n"));
        var script = """cp "$1" copy; echo "$1" >>files; echo "$2" >>folders; echo 1""";
        var command = Shell("command", script, "{file}", "{scratch}");

        await CallAsync(command + "\ntemplate = 'in put.dat'", count: 2);

        var expected = Encoding.Latin1.GetBytes("µ = 0.8\r\n{x2*2} {0.3} 0.3\r\n");
        Assert.Equal(expected, File.ReadAllBytes(Sandbox.PathOf("copy")));
        var folders = Sandbox.Lines("folders").Distinct().ToArray();
        Assert.Equal(2, folders.Length);
        Assert.Equal(folders.Select(folder => Path.Combine(folder, "in put.dat")), Sandbox.Lines("files"));
        Assert.False(Directory.Exists(Path.GetDirectoryName(folders[0])));
    }

    [Needs("setsid")]
    public async Task A_timeout_ends_even_a_command_that_ignores_the_request_to_stop()
    {
        var script = "trap '' TERM; setsid sleep 300 & echo $! >>pids; echo $$ >>pids; echo 1.5; sleep 300";

        var outcomes = await CallAsync(Shell("command", script, "{x}") + "\ntimeout = 1");

        Assert.Contains("timeout of 1 s", outcomes[0].Failure);
        await Processes.EndedAsync(Sandbox.Lines("pids"));
    }

    [Needs("setsid")]
    public async Task What_a_command_leaves_behind_is_ended_and_does_not_hold_up_its_value()
    {
        var outcomes = await CallAsync(Shell("command", "sleep 300 & echo $! >child; echo 1.5", "{x}"));

        Assert.Equal(new(1.5), outcomes[0]);
        await Processes.EndedAsync(Sandbox.Lines("child"));
    }

    [Needs("sh")]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public async Task A_script_that_the_system_cannot_start_is_explained()
    {
        foreach (var (script, cause) in new[] { ("#!/bin/sh\r\n", "Windows line"), ("#!/no/sh -e\n", "names /no/sh") })
        {
            File.SetUnixFileMode(Sandbox.Write("model", script), (UnixFileMode)0b111_000_000);

            var error = await Assert.ThrowsAsync<ObjectiveException>(() => CallAsync("command = ['./model', '{x}']"));

            Assert.Contains(cause, error.Message);
        }
    }

    [Needs("sh", "yes", "head")]
    public async Task A_pipeline_ends_when_its_reader_does()
    {
        foreach (var writer in new[] { "yes 1.5", "while :; do echo 1.5; done" })
            Assert.Equal([new(1.5)], await CallAsync(Shell("command", $"{writer} | head -1", "{x}")));

        Assert.Equal(["1.5", "1.5"], Output);
    }

    [Needs("sh")]
    public async Task The_build_runs_once_before_any_call()
    {
        var objective = $"{Shell("build", "echo 2.5 >>built")}\n{Shell("command", "cat built", "{x}")}";

        var solution = await SolveAsync(objective, "budget = 10\nworkers = 4");

        Assert.Equal((2.5, 0), (solution.Value, solution.Failures));
        Assert.Single(Sandbox.Lines("built"));
    }

    [Fact]
    public async Task A_pattern_finds_the_standard_error_where_there_is_one()
    {
        var command = Shell("command", "[ $1 = 1 ] || echo 'error = 0.25'; echo 3", "{seed}", "{x}");

        var outcomes = await CallAsync($"{command}\nstandard_error_pattern = 'error = (.*)'", count: 2);

        Assert.Equal([new(3, 0.25), new(3, double.NaN)], outcomes.Select(outcome => outcome.Reading));
    }
}
