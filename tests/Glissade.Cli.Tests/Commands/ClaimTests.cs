namespace Glissade.Cli.Tests;

/// <summary>What the tool says of its answer to Σ (xᵢ − 0.3)², with Σ xᵢ as an output.</summary>
public sealed class ClaimTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task An_exact_answer_has_converged_and_has_no_interval()
    {
        sandbox.WriteProblem(Sandbox.Worker(), "budget = 200\nseed = 1");

        var json = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--no-record")).Expect(0).Json;

        Assert.True(json.GetProperty("converged").GetBoolean());
        Assert.Equal(
            ("null", "met"), (json.GetProperty("interval").GetRawText(), json.GetProperty("feasibility").GetString()));
    }

    [Fact]
    public async Task The_interval_of_a_noisy_answer_is_in_the_summary_the_result_and_the_page()
    {
        sandbox.WriteProblem(Sandbox.Worker("noise=seeded"), "budget = 200\nseed = 1");

        var summary = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(0);
        var result = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0);
        (await sandbox.RunAsync("report", "run")).Expect(0);

        double[] ends = [.. result.Json.GetProperty("interval").EnumerateArray().Select(end => end.GetDouble())];
        Assert.InRange(result.Number("value"), ends[0], ends[1]);
        Assert.False(result.Json.GetProperty("converged").GetBoolean());
        Assert.Matches(@"interval +\S+ to \S+, which covers the true mean in 95% of runs", summary.Output);
        Assert.Contains("95% interval", File.ReadAllText(sandbox.PathOf("run/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_limit_that_one_call_cannot_show_to_hold_is_unproven_and_not_broken()
    {
        sandbox.WriteProblem(Sandbox.Worker("output=sum"), "budget = 1\n[[outputs]]\nname = 'sum'\nat_most = 100");

        var summary = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(0);
        var json = (await sandbox.RunAsync("resume", "run", "--json")).Expect(0).Json;
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Matches("(?s)at most 100: unproven.*feasible +unproven", summary.Output);
        Assert.Contains("may meet its limits, but that is unproven", summary.Error, StringComparison.Ordinal);
        Assert.Equal((false, "unproven"),
            (json.GetProperty("feasible").GetBoolean(), json.GetProperty("feasibility").GetString()));
        Assert.Contains(
            "unproven\">unproven<", File.ReadAllText(sandbox.PathOf("run/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_tolerance_lets_a_limit_be_missed()
    {
        sandbox.WriteProblem(
            Sandbox.Worker("output=sum"), "budget = 60\n[[outputs]]\nname = 'sum'\nat_least = 100\ntolerance = 200");

        var summary = (await sandbox.RunAsync("solve", "problem.toml", "--out", "run")).Expect(0);
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Contains("at least 100, within 200: met", summary.Output, StringComparison.Ordinal);
        Assert.Contains("within 200", File.ReadAllText(sandbox.PathOf("run/report.html")), StringComparison.Ordinal);
    }
}
