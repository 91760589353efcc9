using System.Text;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class FitProgramTests : PoolRun
{
    [Theory]
    [InlineData("""{"id": 1, "predictions": [1.5, null, -2]}""")]
    [InlineData("""{"value": 7, "predictions": [1.5, NaN, -2e0], "residuals": [3], "id": 1}""")]
    public void The_numbers_that_the_problem_needs_are_read(string reply) =>
        Assert.Equal([1.5, double.NaN, -2], Read(reply, Returns.Predictions).Numbers!);

    [Theory]
    [InlineData("\"value\": 1", "Residuals", "gave \"value\", but the problem is a [fit] without 'observed'")]
    [InlineData("\"predictions\": [1]", "Residuals", "without 'observed', which needs \"residuals\"")]
    [InlineData("\"residuals\": [1]", "Predictions", "with 'observed', which needs \"predictions\"")]
    [InlineData("\"residuals\": [1]", "Value", "the problem has no [fit]")]
    [InlineData("\"residuals\": 1.5", "Residuals", "not a plain list of numbers")]
    [InlineData("\"residuals\": [[1], [2]]", "Residuals", "not a plain list of numbers")]
    [InlineData("\"residuals\": [1, \"2\"]", "Residuals", "not a plain list of numbers")]
    [InlineData("\"residuals\": [1. 2.]", "Residuals", "is not JSON")]
    [InlineData("\"residuals\": [1], \"error\": \"diverged\"", "Residuals", "diverged")]
    public void Any_other_reply_fails_its_call(string pairs, string wanted, string reason) =>
        Assert.Contains(reason, Read($$"""{"id": 1, {{pairs}}}""", Enum.Parse<Returns>(wanted)).Failure);

    [Fact]
    public async Task A_reply_may_hold_a_million_numbers()
    {
        var outcome = (await CallAsync(Sandbox.Worker("fit=predictions", "rows=1000000") + Observed())).Single();

        Assert.Equal((1_000_000, 0.8 + 0.3 * 999_999), (outcome.Numbers!.Length, outcome.Numbers[^1]));
    }

    [Needs("sh")]
    public async Task A_command_may_write_its_numbers_to_a_file_and_print_its_outputs()
    {
        var command =
            Shell("command", "echo 5; echo heat = 4; printf 'y\\n%s\\n2' $2 > \"$1/out\"", "{scratch}", "{x}");
        const string Rest = "result_file = '{scratch}/out'\n[fit]\n[[outputs]]\nname = 'heat'\npattern = '= (.+)'";

        var outcome = (await CallAsync($"{command}\n{Rest}")).Single();

        Assert.Equal([0.8, 2, 4], [.. outcome.Numbers!, .. outcome.Outputs!]);
    }

    [Needs("sh")]
    public async Task A_value_may_be_in_a_file_too_and_a_call_that_leaves_none_fails()
    {
        var command = Shell("command", "echo 5; [ $2 = 1 ] || echo $3 > \"$1/out\"", "{scratch}", "{seed}", "{x}");

        var outcomes = await CallAsync($"{command}\nresult_file = '{{scratch}}/out'", count: 2);

        Assert.Equal(new(0.8), outcomes[0]);
        Assert.Contains("left no out in its {scratch} folder", outcomes[1].Failure);
    }

    private static Outcome Read(string reply, Returns wanted) =>
        Protocol.ReadReply(Encoding.UTF8.GetBytes(reply), wanted: wanted)!.Value.Outcome;

    private string Observed()
    {
        Sandbox.Write("y.csv", "y\n1\n2\n3");
        return "\n[fit]\nobserved = { table = 'y.csv', column = 'y' }";
    }
}
