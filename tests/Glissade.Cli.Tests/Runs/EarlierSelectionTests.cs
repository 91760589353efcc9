using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

/// <summary>More earlier calls than the ledger's 4,096.</summary>
public sealed class EarlierSelectionTests : IDisposable
{
    private const int Rows = 10_000, Kept = 4096;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("minimize", "1e5", 1)]
    [InlineData("maximize", "inf", -1)]
    public void The_latest_and_the_best_are_kept_and_all_are_counted_again_on_resuming(
        string goal, string upper, int sign)
    {
        // The values of these beat all others, but only x = 5 is in the set, is whole and meets the limit.
        string[] early = [$"-1,0,{-9 * sign}", $"2.5,0,{-9 * sign}", $"3,2,{-9 * sign}", $"5,0,{-2 * sign}"];
        string[] late = [$"6,,{-9 * sign}", "7,0,", "-2,0,0"];
        var rows = Enumerable.Range(10, Rows).Select(x => $"{x},0,{x * sign}");
        sandbox.Write("old.csv", string.Join('\n', ["x1,load,value", .. early, .. rows, .. late]));

        var problem = Record($"goal = '{goal}'", upper);
        var resumed = Resume();

        Assert.All([problem, resumed], each =>
        {
            var search = new Search(each.Set, each.Options);
            Assert.Equal([5, .. Enumerable.Range(10, Rows).TakeLast(Kept)], each.Options.Earlier.Select(c => c.X[0]));
            Assert.Contains(
                "Earlier calls: 4097 used, 5910 skipped (3 outside the set, 2 without a value, 5905 older than those "
                + "kept).", search.Solution.Notes);
        });
    }

    [Fact]
    public void Older_calls_on_the_front_are_kept()
    {
        static EarlierCall At(int x, double value, double other) => new([x], value) { Outputs = [other] };
        EarlierCall[] early = [At(0, 1, 9), At(1, 6, 6), At(2, 5, 5), At(3, 9, 1)];
        var options = new OptimizerOptions { Budget = 9, Outputs = [new("other") { Goal = Goal.Minimize }] };

        var kept = EarlierSelection.Of(
            early.Concat(Enumerable.Range(10, Rows).Select(x => At(x, x, x))), new Box(1, 0, 1e5), options);

        Assert.Equal([0, 2, 3, .. Enumerable.Range(10, Rows).TakeLast(Kept)], kept.Select(call => call.X[0]));
    }

    [Fact]
    public void A_folder_that_holds_more_resumes_with_all_of_them()
    {
        sandbox.Write("old.csv", "x1,load,value\n1,0,1");
        Record("", "1e5");
        var lines = Enumerable.Range(0, Rows).Select(x => $$"""{"x":[{{x}}],"value":1,"outputs":[0]}""");
        File.WriteAllLines(sandbox.PathOf($"run/{RunFolder.EarlierName}"), lines);

        Assert.Equal(Enumerable.Range(0, Rows), Resume().Options.Earlier.Select(call => (int)call.X[0]));
    }

    private Problem Resume() => RecordedProblem.Load(sandbox.PathOf("run"), RunInfo.Read(sandbox.PathOf("run")), new());

    private Problem Record(string objective, string upper)
    {
        var problem = ProblemFile.Load(sandbox.Write("problem.toml", $$"""
            variables = { count = 1, start = 1, integer = true }
            set = { kind = "box", lower = 0, upper = {{upper}} }
            outputs = [{ name = "load", at_most = 1 }]
            run = { budget = 9, earlier = "old.csv" }
            [objective]
            worker = ["model"]
            {{objective}}
            """)).WithEarlierCalls();
        using var folder = RunFolder.Create(problem, sandbox.PathOf("run"));
        folder.Describe(RunInfo.Of(problem, new(), new Extent([0], [1]), folder.Path));
        folder.Keep();
        return problem;
    }
}
