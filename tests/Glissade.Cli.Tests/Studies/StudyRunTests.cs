using System.Globalization;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;
using Glissade.Cli.Studies;

namespace Glissade.Cli.Tests;

public sealed class StudyRunTests : IDisposable
{
    private const string Problem = """
        variables.names = ["heat", "<b>"]
        set = { kind = "box", lower = 0, upper = 100 }
        objective.goal = "maximize"

        """;

    private readonly Sandbox sandbox = new();

    public StudyRunTests() => sandbox.Write("problem.toml", Problem);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_study_goes_from_its_first_table_to_a_report_and_its_folder_travels_alone()
    {
        string[] begin = ["ask", "problem.toml", "--out", "study", "--count", "12", "--seed", "1"];
        var table = (await sandbox.RunAsync(begin)).Expect(0).Output;
        Assert.StartsWith("id,heat,<b>,value\r\n1,50,50,\r\n", table, StringComparison.Ordinal);
        Assert.Equal(table, (await sandbox.RunAsync(begin)).Expect(0).Output);
        File.Delete(sandbox.PathOf("problem.toml"));

        sandbox.Write("results.csv", string.Join('\n', table.Split("\r\n")[..^2].Select(Measured)));
        var told = (await sandbox.RunAsync("tell", "study", "results.csv", "--json")).Expect(0);

        Assert.Equal((11, "waiting", "[12]"),
            (told.Number("evaluations"), told.Text("stop"), $"{told.Json.GetProperty("open")}"));
        Assert.True(told.Json.GetProperty("predicted").GetBoolean());
        var interval = told.Json.GetProperty("interval");
        Assert.InRange(Yield(told.X), interval[0].GetDouble(), interval[1].GetDouble());
        Assert.InRange(Yield(told.X), 88, 90);
        (await sandbox.RunAsync("report", "study")).Expect(0);
        var page = File.ReadAllText(sandbox.PathOf("study/report.html"));
        Assert.Contains("predicted &#177; standard error", page, StringComparison.Ordinal);
        Assert.Contains("<th class=\"n\">&lt;b&gt;</th>", page, StringComparison.Ordinal);
        var next = ProblemFile.Load(
            sandbox.Write("next.toml", $"{Problem}run.earlier = ['study']"), new() { Caller = Caller.Person });
        Assert.Equal(11, next.WithEarlierCalls().Options.Earlier.Count);
    }

    [Fact]
    public async Task Commands_that_run_at_once_wait_their_turn()
    {
        sandbox.Write("a.csv", "heat,<b>,value\n1,1,1\n2,2,2");
        sandbox.Write("b.csv", "heat,<b>,value\n3,3,3");
        Task<ToolResult[]> telling;
        using (StudyFolder.Begin(sandbox.PathOf("problem.toml"), sandbox.PathOf("study"), new()))
        {
            telling = Task.WhenAll(
                ((string[])["a.csv", "b.csv", "a.csv"]).Select(name => sandbox.RunAsync("tell", "study", name)));
            await Task.WhenAny(telling, Task.Delay(1000));
        }

        Assert.All(
            await telling, told => Assert.Contains("predicted", told.Expect(0).Output, StringComparison.Ordinal));
        using var folder = StudyFolder.Open(sandbox.PathOf("study"));
        Assert.Equal([1, 2, 3], folder.Study.Trials.Select(trial => trial.Value).Order());
    }

    [Fact]
    public void A_raised_budget_holds_from_then_on()
    {
        var path = sandbox.PathOf("study");
        using (var folder = StudyFolder.Begin(sandbox.PathOf("problem.toml"), path, new() { Budget = 2 }))
            Assert.Equal(2, folder.Study.Ask(9).Count);

        StudyFolder.Open(path, budget: 5).Dispose();

        using var later = StudyFolder.Open(path);
        Assert.Equal(5, later.Study.Ask(9).Count);
    }

    private static double Yield(double[] x) => 90 - (Math.Pow(x[0] - 30, 2) + Math.Pow(x[1] - 70, 2)) / 100;

    private static string Measured(string row, int line) => line == 0 ? row : row
        + Yield([.. row.Split(',')[1..3].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))])
            .ToString("F1", CultureInfo.InvariantCulture);
}
