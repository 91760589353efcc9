using System.Text.Json;
using System.Text.RegularExpressions;
using Glissade.Cli.Problems;
using Glissade.Cli.Reports;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

public sealed class PageTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Names_reasons_and_the_problem_stay_text_and_nothing_is_fetched()
    {
        var calls = 0;
        var run = Record("a&b", ["<script>alert(1)</script>", "\"><img src=x>"],
            x => ++calls % 9 == 0 ? throw new IOException("<iframe>") : x[0] * x[1]);

        var page = PageOf(run);

        Assert.Contains("&lt;script&gt;alert(1)", page, StringComparison.Ordinal);
        Assert.Contains($"<b>{calls / 9} calls</b>: IOException: &lt;iframe&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"<(script|img|iframe|link)|url\(|@import|a&b", page);
    }

    [Fact]
    public void Several_runs_are_overlaid_even_of_different_problems()
    {
        var page = PageOf(Record("one", ["a", "b"], x => x[0]), Record("two", ["a", "b"], x => x[1]),
            Record("three", ["c"], x => -x[0]));

        var chart = Regex.Match(page, "Value against calls.*?</svg>", RegexOptions.Singleline).Value;
        Assert.Equal(
            ["one", "two", "three"], Regex.Matches(chart, "<title>(.*?)<").Select(match => match.Groups[1].Value));
        Assert.Equal(2, Regex.Count(page, "<h2>The answer"));
    }

    [Fact]
    public void Thousands_of_variables_make_a_small_page()
    {
        var page = PageOf(Record("many", [.. Enumerable.Range(0, 3000).Select(i => $"v{i}")], x => x[7] - x[9]));

        Assert.Contains("All 3,000 variables", page, StringComparison.Ordinal);
        Assert.InRange(page.Length, 0, 200_000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(1e-310)]
    [InlineData(1e308)]
    [InlineData(double.NaN)]
    public void Constant_extreme_and_missing_values_are_drawn_within_the_chart(double value) =>
        Assert.DoesNotMatch(@"(d|style)=""[^""]*(NaN|Infinity|\d{4})", PageOf(Record("odd", ["a"], x => value)));

    [Fact]
    public void A_journal_cut_anywhere_makes_a_page()
    {
        var run = Record("cut", ["a", "b"], x => x[0] * x[0]);
        var journal = File.ReadAllBytes(Path.Combine(run, RunFolder.JournalName));

        for (var length = 0; length < 2000; length += 37)
        {
            File.WriteAllBytes(
                Path.Combine(run, RunFolder.JournalName), journal[..Math.Min(length, journal.Length - 2)]);
            Assert.Contains("ended abruptly", PageOf(run), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("-x", "'-x")]
    [InlineData("a;=1+1", "\"a;'=1+1\"")]
    [InlineData("a \"b\", c", "\"a \"\"b\"\", c\"")]
    [InlineData("größe-2", "größe-2")]
    public void A_name_is_never_a_formula_in_a_table(string name, string cell)
    {
        using var file = new StringWriter();

        Csv.WriteHistory(file, RunJournal.Record(Record("run", ["a"], x => x[0])), [name]);

        Assert.EndsWith($",gap,{cell}", file.ToString().Split("\r\n")[0], StringComparison.Ordinal);
    }

    private static string PageOf(params string[] runs) => RunViews.Page(runs);

    private string Record(string name, string[] names, Func<ReadOnlySpan<double>, double> objective)
    {
        var path = sandbox.WriteProblem(Sandbox.Worker(), "budget = 100\nseed = 1");
        var problem = ProblemFile.Parse(
            File.ReadAllText(path).Replace("count = 3", $"names = {JsonSerializer.Serialize(names)}"), path);
        using var folder = RunFolder.Create(problem, sandbox.PathOf(name));
        folder.Keep();
        folder.Describe(
            RunInfo.Of(problem, new(), new Extent(new double[names.Length], [.. names.Select(_ => 1.0)]), folder.Path));
        Optimizer.Minimize(objective, problem.Set, problem.Options with { Journal = folder.Journal });
        return folder.Path;
    }
}
