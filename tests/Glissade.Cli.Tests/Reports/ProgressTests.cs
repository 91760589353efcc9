using Glissade.Cli.Reports;

namespace Glissade.Cli.Tests;

public sealed class ProgressTests : IDisposable
{
    private const string Status = @"\d+ of 200 calls, [^,]+ left, value [^,]+, \d+ failed";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs("sh")]
    public async Task Piped_it_is_plain_lines()
    {
        WriteProblemThatStalls();
        using var tool = sandbox.Start("solve", "problem.toml", "--no-record");

        await Tool.UntilAsync(() => tool.Error.Contains("2 of 200 calls", StringComparison.Ordinal));
        sandbox.Write("go", "");

        var result = (await tool.WaitAsync()).Expect(0);
        Assert.Matches($@"(?m)^[\d.]+ s: {Status}$", result.Error);
        Assert.DoesNotContain(result.Error + result.Output, c => c is '\r' or '\e');
    }

    [Needs("script")]
    public async Task On_a_terminal_it_is_one_line_and_NO_COLOR_turns_the_styles_off()
    {
        var (styled, plain) = (await OnTerminalAsync(noColor: ""), await OnTerminalAsync(noColor: "1"));

        Assert.Matches($@"\r\[[#.]+\] {Status} *\r", styled);
        Assert.Contains("\e[1m", styled, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\e\[\d*m", plain);
    }

    [Theory]
    [InlineData(30, "[#.] 7 of 9 calls, value 1e-17")]
    [InlineData(29, "7 of 9 calls, value 1e-17")]
    [InlineData(24, "7 of 9 calls")]
    [InlineData(5, "")]
    public void A_narrow_terminal_never_cuts_a_number_short(int room, string line) =>
        Assert.Equal(line, Progress.Fit("[#.]", ["7 of 9 calls", "value 1e-17"], room));

    /// <summary>The first call fails, the second gives a value, and the third waits for the file "go".</summary>
    private void WriteProblemThatStalls() => sandbox.WriteProblem(PoolRun.Shell("worker", """
        read -r request; echo '{"id": 1, "error": "not yet"}'
        read -r request; echo '{"id": 2, "value": 0.12}'
        until [ -e go ]; do sleep 0.1; done
        rm go; exec "$1"
        """, Sandbox.TestProgram));

    private async Task<string> OnTerminalAsync(string noColor)
    {
        WriteProblemThatStalls();
        using var tool = new Tool(new("script", ["-qec", "\"$TOOL\" solve problem.toml --no-record", "/dev/null"])
        {
            WorkingDirectory = sandbox.Folder,
            Environment =
            {
                ["TOOL"] = Tool.Program, ["SHELL"] = "/bin/sh", ["TERM"] = "xterm", ["NO_COLOR"] = noColor,
            },
        });
        await Tool.UntilAsync(() => tool.Output.Contains("2 of 200 calls", StringComparison.Ordinal));
        sandbox.Write("go", "");
        return (await tool.WaitAsync()).Expect(0).Output;
    }
}
