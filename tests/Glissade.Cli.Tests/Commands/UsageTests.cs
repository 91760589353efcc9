namespace Glissade.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Flags_take_the_place_of_the_file()
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls"));

        var result = await sandbox.RunAsync("solve", "problem.toml", "--json", "--budget", "4e1", "--seed", "0");

        Assert.InRange(result.Expect(0).Number("evaluations"), 1, 40);
        Assert.Equal(sandbox.Lines("calls").Length, result.Number("evaluations"));
        Assert.Equal(0, result.Number("seed"));
    }

    [Theory]
    [InlineData("solve --budgte 5 problem.toml", "no option --budgte; the nearest is --budget")]
    [InlineData("solve problem.toml --budget 10.000", "--budget is '10.000', but must be a whole number, at least 1")]
    [InlineData("solve problem.toml --time-limit 0,5", "--time-limit is '0,5', but must be a number of seconds")]
    [InlineData("slove problem.toml", "no command 'slove'")]
    [InlineData("solve missing.toml", "missing.toml")]
    public async Task A_wrong_command_line_gets_one_message_and_no_call(string line, string message)
    {
        sandbox.WriteProblem(Sandbox.Worker("tally=calls"));

        var result = (await sandbox.RunAsync(line.Split(' '))).Expect(2);

        Assert.Contains(message, Assert.Single(result.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Empty(result.Output);
        Assert.Empty(sandbox.Lines("calls"));
    }
}
