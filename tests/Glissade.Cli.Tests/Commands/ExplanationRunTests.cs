using System.Text.Json;
using Glissade.Cli.Reports;

namespace Glissade.Cli.Tests;

/// <summary>Runs of the tool on Σ (xᵢ − 0.3)², with Σ xᵢ as an output.</summary>
public sealed class ExplanationRunTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Prices_reach_the_JSON_the_summary_and_the_page_even_of_a_run_that_stored_none()
    {
        // At (0.5, 0.4, 0.4) the slopes are 0.4, 0.2 and 0.2. So the sum has the price 0.2, and so has the bound.
        sandbox.Write("bounds.csv", "name,lower,upper,start\na,0.5,1,1\nb,0,1,1\nc,0,1,1\n");
        sandbox.Write("problem.toml", $"""
            [variables]
            table = "bounds.csv"
            [set]
            kind = "box"
            [objective]
            {Sandbox.Worker("output=sum")}
            [[outputs]]
            name = "sum"
            at_least = 1.3
            [run]
            budget = 1000
            seed = 1
            """);

        var json = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--out", "run")).Expect(0).Json;
        var summary = (await sandbox.RunAsync("resume", "run")).Expect(0).Output;
        var stored = RunViews.Page([sandbox.PathOf("run")]);
        Array.ForEach(
            ["run/explanation.json", "bounds.csv", "problem.toml"], file => File.Delete(sandbox.PathOf(file)));
        var inferred = RunViews.Page([sandbox.PathOf("run")]);

        var variables = json.GetProperty("variables");
        Assert.Equal(0.2, json.GetProperty("outputs").GetProperty("sum").GetProperty("price").GetDouble(), 0.01);
        Assert.Equal(0.2, variables.GetProperty("a").GetProperty("price").GetDouble(), 0.01);
        Assert.Equal(JsonValueKind.Null, variables.GetProperty("b").GetProperty("price").ValueKind);
        Assert.Equal(
            Math.Sqrt(0.01 + 0.0141) + 0.3, variables.GetProperty("b").GetProperty("range")[1].GetDouble(), 0.003);
        Assert.Matches(
            @"(?s)importance .*range .*sum >= 1.3: gain 0.2 for each unit lower.*a >= 0.5: gain 0.2", summary);
        Assert.All(
            [stored, inferred], page => Assert.Matches(@"(?s)What matters.*sum ≥ 1.3.*?>0.2 for each.*slice", page));
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("format-2")]
    public void The_run_of_an_earlier_release_is_explained(string fixture)
    {
        var run = Path.Combine(Tool.Repository, "tests", "Glissade.Cli.Tests", "Fixtures", fixture, "run");

        var page = RunViews.Page([run]);

        Assert.Contains("What matters", page, StringComparison.Ordinal);
        Assert.DoesNotContain("cannot be explained", page, StringComparison.Ordinal);
    }
}
