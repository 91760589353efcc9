using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

/// <summary>
/// A straight line through five observations at 0 to 4, of which the middle one is missing. By the normal equations it
/// is 0.2 + 0.3 t, which misses each by 0.1, or half its error.
/// </summary>
public sealed class FitRunTests : IDisposable
{
    private const string Table = "t,y,sd\n0,0.3,0.2\n1,0.4,0.2\n2,,\n3,1.0,0.2\n4,1.5,0.2\n";
    private const string Observed = "[fit]\nobserved = { table = 'data/y.csv', column = 'y', error = 'sd' }";

    private readonly Sandbox sandbox = new();

    public FitRunTests() => sandbox.Write("data/y.csv", Table);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_fit_gives_the_line_with_its_errors_in_the_JSON_the_tables_the_summary_and_the_page()
    {
        WriteProblem(Observed);

        var result = (await sandbox.RunAsync("solve", ".", "--json", "--out", "run")).Expect(0);
        var summary = (await sandbox.RunAsync("resume", "run")).Expect(0).Output;
        (await sandbox.RunAsync("report", "run")).Expect(0);

        // The covariance is 0.2² times the inverse of XᵀX = [4 8; 8 26].
        double[] errors = [0.2 * Math.Sqrt(26 / 40.0), 0.2 * Math.Sqrt(4 / 40.0)];
        var json = result.Json;
        var variables = json.GetProperty("variables").EnumerateObject();
        Near([0.2, 0.3, 1, 2], [.. result.X, result.Number("value"), result.Number("degrees_of_freedom")]);
        Near(errors, variables.Select(each => each.Value.GetProperty("standard_error").GetDouble()));
        Near([1, -8 / Math.Sqrt(4 * 26)], Numbers(json.GetProperty("correlation")[0]));
        Near([-0.5, 0.5, double.NaN, 0.5, -0.5], Numbers(json.GetProperty("residuals")));
        Near(errors, sandbox.Lines("run/solution.csv")[1..].Select(row => Cells(row)[^1]));
        Assert.Equal("number,observed,error,fitted,residual", sandbox.Lines("run/fit.csv")[0]);
        Near([5, 1.5, 0.2, 1.4, -0.5], Cells(sandbox.Lines("run/fit.csv")[5]));
        Assert.Matches(@"x1 +0\.20 ± 0\.16\s+x2 +0\.300 ± 0\.063", summary);
        Assert.Matches("(?s)4 residuals.*1 observation missing.*chi-square 0.5 on 2 degrees", summary);
        Assert.Matches(
            @"(?s)0\.300 &#177; 0\.063.*Observed against fitted.*Residuals, in errors.*Correlations.*>-0\.78<",
            File.ReadAllText(sandbox.PathOf("run/report.html")));
    }

    [Fact]
    public async Task A_parameter_without_effect_is_named_in_the_summary_and_on_the_page()
    {
        sandbox.WriteProblem(Sandbox.Worker("fit=predictions"), $"seed = 1\nbudget = 60\n{Observed}", count: 3);

        var summary = (await sandbox.RunAsync("solve", ".", "--out", "run")).Expect(0).Output;
        (await sandbox.RunAsync("report", "run")).Expect(0);

        Assert.Matches(@"x2 +0\.300 ± 0\.063\s+x3 +\S+ +not determined", summary);
        Assert.Contains("or correlations: x3.", File.ReadAllText(sandbox.PathOf("run/report.html")));
    }

    [Fact]
    public async Task Changed_observations_stop_a_resume_and_the_calls_serve_a_new_run()
    {
        WriteProblem(Observed, "budget = 12");
        (await sandbox.RunAsync("solve", ".", "--out", "run")).Expect(0);
        sandbox.Write("data/y.csv", Table.Replace("1.5,0.2", "1.6,0.4", StringComparison.Ordinal));

        var refusal = (await sandbox.RunAsync("resume", "run", "--budget", "50")).Expect(2).Error;
        WriteProblem(Observed, "budget = 12\nearlier = 'run'");
        var second = (await sandbox.RunAsync("solve", ".", "--out", "second")).Expect(0);
        var resumed = (await sandbox.RunAsync("resume", "second", "--budget", "20")).Expect(0);

        Assert.Matches("y.csv has changed since the run began. Restore it from run.inputs.y.csv", refusal);
        Assert.Equal(Table, File.ReadAllText(sandbox.PathOf("run/inputs/y.csv")));
        Assert.Equal(3, RunInfo.Read(sandbox.PathOf("run")).Format);
        Assert.Contains("had other observations", second.Error);
        Assert.DoesNotContain("does not match the journal", resumed.Error);
        Assert.NotEmpty(Earlier());
        Assert.All(Earlier(), call => Near([call.X[0] + 4 * call.X[1]], [call.Residuals[4]]));

        sandbox.Write("data/y.csv", $"{Table}5,2,1");
        Assert.Contains("a fit of 5 observations, but this problem is one of 6", Refusal());
    }

    [Fact]
    public void A_table_gives_earlier_calls_by_their_predictions()
    {
        WriteProblem(Observed, "budget = 1\nearlier = 'old.csv'");
        const string Header = "x1,x2,value,prediction1,prediction2,prediction3,prediction5";
        sandbox.Write("old.csv", $"{Header},prediction4\n0.2,0.3,99,0.2,0.5,,1.4,1.1\n0,0,99,0,NaN,0,0,0");

        var calls = Earlier();

        Assert.Equal([0.2, 0.5, double.NaN, 1.1, 1.4], calls[0].Residuals);
        Near([1, double.NaN], calls.Select(call => call.Value));
        sandbox.Write("old.csv", Header);
        Assert.Contains("there is no column for prediction 4", Refusal());
    }

    [Fact]
    public void Inputs_with_one_name_are_kept_apart()
    {
        sandbox.Write("y.csv", "name\na\nb");
        var text = File.ReadAllText(WriteProblem(Observed)).Replace("count = 2", "table = 'y.csv'");

        using var folder = RunFolder.Create(ProblemFile.Load(sandbox.Write("a.toml", text)), sandbox.PathOf("run"));

        Assert.Equal("name", sandbox.Lines("run/inputs/y.csv")[0]);
        Assert.Equal("t,y,sd", sandbox.Lines("run/inputs/2-y.csv")[0]);
    }

    /// <summary>The largest of x₁ + x₂ t is at t = 4, and with x₁ + x₂ ≥ 0.5 it is least at (0.5, 0).</summary>
    [Fact]
    public async Task Residuals_of_another_loss_meet_a_limit_and_have_no_standard_errors()
    {
        WriteProblem("[fit]\nloss = 'largest'\n[[outputs]]\nname = 'sum'\nat_least = 0.5", gives: "residuals");

        var result = (await sandbox.RunAsync("solve", ".", "--json", "--no-record")).Expect(0);

        Near([0.5, 0, 0.5], [.. result.X, result.Number("value")]);
        Assert.DoesNotContain(
            "standard_error", result.Json.GetProperty("variables").GetRawText(), StringComparison.Ordinal);
        Assert.Equal(JsonValueKind.Null, result.Json.GetProperty("correlation").ValueKind);
    }

    [Fact]
    public async Task Check_gives_the_loss_at_the_start_or_why_there_is_none()
    {
        WriteProblem(Observed, "budget = 100\nworkers = 2");
        var sound = (await sandbox.RunAsync("check", ".")).Expect(0).Output;
        sandbox.Write("data/y.csv", $"{Table}5,2,1");
        var tooFew = (await sandbox.RunAsync("check", ".")).Expect(1).Error;

        // From (0.5, 0.5) the misses are 1, 3, 5 and 5 errors.
        Assert.Matches(@"Value +60 at the start\s+Fit .* 4 residuals", sound);
        Assert.Contains("the number of predictions was 5, but that of observations is 6", tooFew);
    }

    [Theory]
    [InlineData("solve")]
    [InlineData("check")]
    public async Task Too_many_residuals_end_the_tool_with_the_limit(string command)
    {
        sandbox.WriteProblem(Sandbox.Worker("fit=residuals", "rows=100001"), "budget = 500\n[fit]", count: 100);

        var result = (await sandbox.RunAsync(command, ".")).Expect(2);

        Assert.EndsWith("takes at most 100000 residuals, but has 100001.", result.Error.TrimEnd());
    }

    private static void Near(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (one, other) => one.Equals(other) || Math.Abs(one - other) < 1e-4);

    private static IEnumerable<double> Numbers(JsonElement list) =>
        list.EnumerateArray().Select(item => item.ValueKind == JsonValueKind.Null ? double.NaN : item.GetDouble());

    private static double[] Cells(string row) =>
        [.. row.Split(',').Select(cell => NumberText.Read(cell) ?? double.NaN)];

    private string WriteProblem(string fit, string run = "budget = 100", string gives = "predictions") =>
        sandbox.WriteProblem(Sandbox.Worker($"fit={gives}", "output=sum"), $"seed = 1\n{run}\n{fit}", count: 2);

    private IReadOnlyList<EarlierCall> Earlier() => ProblemFile.Load(sandbox.Folder).WithEarlierCalls().Options.Earlier;

    private string Refusal() => Assert.Throws<InputException>(Earlier).Message;
}
