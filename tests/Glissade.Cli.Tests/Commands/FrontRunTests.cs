using Glissade.Cli.Reports;

namespace Glissade.Cli.Tests;

public sealed class FrontRunTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_front_reaches_the_JSON_the_summary_the_table_and_the_page()
    {
        sandbox.Write("problem.toml", $"""
            variables.names = ["a", "b"]
            set = {"{"} kind = "box", lower = 0, upper = 1 {"}"}
            [objective]
            {Sandbox.Worker("output=sum")}
            [[outputs]]
            name = "sum"
            goal = "maximize"
            [run]
            budget = 80
            seed = 1
            """);

        var json = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--out", "run")).Expect(0).Json;
        var summary = (await sandbox.RunAsync("resume", "run")).Expect(0).Output;

        // For a sum s, the least of Σ (xᵢ − 0.3)² is (s − 0.6)² / 2.
        var front = json.GetProperty("front").EnumerateArray().Select(member => (
            Value: member.GetProperty("value").GetDouble(),
            Sum: member.GetProperty("outputs").GetProperty("sum").GetProperty("value").GetDouble())).ToList();
        Assert.All(front, member => Assert.Equal(Math.Pow(member.Sum - 0.6, 2) / 2, member.Value, 0.02));
        Assert.Equal(2, front[^1].Sum, 0.01);
        Assert.Matches($@"(?s)front +{front.Count} members.*value .*, sum .* \(the answer\)", summary);
        var table = File.ReadAllLines(sandbox.PathOf("run/front.csv"));
        Assert.Equal(("value,sum,a,b", 1 + front.Count), (table[0], table.Length));
        Assert.Matches("(?s)sum against value.*along the front", RunViews.Page([sandbox.PathOf("run")]));
    }

    [Fact]
    public async Task A_study_by_hand_has_a_front_with_intervals_and_options()
    {
        sandbox.Write("problem.toml", """
            variables.names = ["size"]
            set = { kind = "box", lower = 0, upper = 1 }
            choices.metal = ["steel", "<i>"]
            outputs = [{ name = "strength", goal = "maximize" }]
            """);
        sandbox.Write("results.csv", """
            size,metal,value,strength
            0,steel,0,0
            0.3,steel,0.31,0.3
            0.6,steel,0.59,0.61
            1,steel,1,1
            0,<i>,2,2.01
            0.4,<i>,2.41,2.4
            0.7,<i>,2.7,2.69
            1,<i>,3,3
            """);

        (await sandbox.RunAsync("ask", "problem.toml", "--out", "study")).Expect(0);
        var summary = (await sandbox.RunAsync("tell", "study", "results.csv")).Expect(0).Output;

        Assert.Matches(@"(?s)front +\d+ members, predicted.*value .*, strength .* \(the answer\)", summary);
        var table = File.ReadAllLines(sandbox.PathOf("study/front.csv"));
        Assert.Equal("value,value (low),value (high),strength,strength (low),strength (high),size,metal", table[0]);
        Assert.True(table[1].EndsWith(",0,steel", StringComparison.Ordinal) && table[^1].EndsWith('>'));
        Assert.Matches("(?s)The front.*<td>steel</td>.*<td>&lt;i&gt;</td>", RunViews.Page([sandbox.PathOf("study")]));
    }
}
