using System.Text;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class ProblemFileTests : IDisposable
{
    private const string Clean = """
        [variables]
        names = ["search", "café", "tv"]
        start = [40, 30, 30]
        [set]
        kind = "simplex"
        total = 100
        upper = 60
        [objective]
        worker = ["python3", "model.py"]
        goal = "maximize"
        noise = "seeded"
        timeout = 60
        [run]
        budget = 2.5e3
        seed = 0
        tolerance = 0.5
        [method]
        name = "zo-scgs"
        smoothness = 41.0
        batch = "theory"
        estimator = "l1-sphere"
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Every_key_arrives()
    {
        var text = Clean.Replace("seed = 0", "seed = 0\nworkers = 2\ntime_limit = 1.5\nbatch_width = 9");

        var problem = ProblemFile.Parse(text, "p.toml");

        var options = problem.Options;
        Assert.Equal(["search", "café", "tv"], problem.Names);
        Assert.Equal([40, 30, 30], options.Start!);
        Assert.Equal((2500, 0, 2), (options.Budget, options.Seed, options.Workers));
        Assert.Equal((9, 0.5), (options.BatchWidth, options.Tolerance));
        Assert.Equal((Goal.Maximize, Noise.Seeded), (options.Goal, options.Noise));
        Assert.Equal((1.5, 60), (options.TimeLimit?.TotalSeconds, problem.Objective.Timeout?.TotalSeconds));
        var method = Assert.IsType<ZoScgs>(options.Method);
        Assert.Equal((41, BatchSize.Theory, Estimator.L1Sphere), (method.Smoothness, method.Batch, method.Estimator));
    }

    [Fact]
    public void Another_method_on_the_command_line_keeps_the_settings_that_it_shares()
    {
        var method = ProblemFile.Parse(Clean, "p.toml", new() { Method = "zscg" }).Options.Method;

        Assert.Equal(BatchSize.Theory, Assert.IsType<Zscg>(method).Batch);
    }

    [Fact]
    public void Without_a_seed_one_is_drawn()
    {
        var text = Clean.Replace("seed = 0", "");

        var seeds = Enumerable.Range(0, 3).Select(_ => ProblemFile.Parse(text, "p.toml").Options.Seed);

        Assert.NotEqual(1, seeds.Distinct().Count());
    }

    [Theory]
    [InlineData("total", "totl", "line 6: unknown key 'totl' in [set]; the nearest known key is 'total'")]
    [InlineData("[run]", "[Run]", "line 13: unknown key 'Run' in the file; the nearest known key is 'run'")]
    [InlineData("kind", "knid", "line 5: unknown key 'knid' in [set]; the nearest known key is 'kind'")]
    [InlineData("[run]", "", "If you meant the 'budget' of [run], move it there")]
    [InlineData("0.5", ".5", "line 16: 'tolerance = .5' is not valid TOML. A decimal point needs a digit on each side")]
    [InlineData("tolerance = 0.5", "time_limit = '5m'", "run.time_limit is \"5m\", but must be a number of seconds")]
    [InlineData("2.5e3", "0", "line 14: run.budget is 0, but must be a whole number, at least 1")]
    [InlineData("2.5e3", "2.000", "line 14: run.budget is 2.000, but must be a whole number")]
    [InlineData("budget = 2.5e3", "", "line 13: [run] needs the key 'budget'")]
    [InlineData("0.5", "-1", "line 16: run.tolerance is -1, but must be zero or more")]
    [InlineData("0.5", "0,5", "line 16: 'tolerance = 0,5' is not valid TOML. Write numbers with a decimal point")]
    [InlineData("41.0", "-2", "line 19: method.smoothness is -2, but must be a finite number above zero")]
    [InlineData("zo-scgs", "bundle", "line 19: the method \"bundle\" has no use for method.smoothness")]
    [InlineData("100", "\"100\"", "line 6: set.total is \"100\", but must be a number, without quotes")]
    [InlineData("100", "nan", "line 6: set.total is nan, but must be a finite number")]
    [InlineData("upper = 60", "lower = 40", "line 7: set.lower is 40. The set is empty: the lower bounds add up")]
    [InlineData("upper = 60", "upper = [60, 60]", "line 7: set.upper has 2 numbers, but must have 3")]
    [InlineData("40, 30, 30", "10, 80, 10", "line 3: The start is outside the set: variable \"café\" is 80, but")]
    [InlineData("\"tv\"", "\"search\"", "line 2: the name \"search\" is used twice")]
    [InlineData("start = [40, 30, 30]", "count = 3", "line 3: [variables] has both 'names' and 'count'")]
    [InlineData("\"maximize\"", "maximize", "line 10: 'goal = maximize' is not valid TOML. Text needs quotes")]
    [InlineData("\"maximize\"", "“maximize”", "line 10: 'goal = “maximize”' is not valid TOML. Use straight quotes")]
    [InlineData("\"seeded\"", "\"some\"", "line 11: objective.noise is \"some\", but must be \"auto\", \"none\"")]
    [InlineData("model.py", @"C:\Users\model.py", "In double quotes a backslash is an escape")]
    [InlineData("[\"python3\", \"model.py\"]", "'a b'", "line 9: objective.worker is \"a b\", but must be a list")]
    [InlineData("worker", "command", "line 9: the command never gets the variables")]
    [InlineData("worker = [", "pattern = 'cost'\ncommand = ['a', '{x}', ", "must be a pattern with a group")]
    [InlineData("worker = [", "command = ['a', '{x}', '{file}', ", "line 9: {file} stands for a copy of the template")]
    [InlineData("seed = 0", "seed = 0\nseed = 1", "line 16: ")]
    public void A_mistake_is_named_with_its_line_value_and_rule(string right, string wrong, string message)
    {
        var error = Assert.Throws<InputException>(() => ProblemFile.Parse(Clean.Replace(right, wrong), "p.toml"));

        Assert.StartsWith("p.toml, line ", error.Message);
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", false, "\r")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void Any_way_of_saving_gives_the_same_text(string name, bool hasMark, string newline)
    {
        var bytes = Encoding.GetEncoding(name).GetBytes((hasMark ? "\uFEFF" : "") + Clean.Replace("\n", newline));

        var problem = ProblemFile.Load(sandbox.Write("problem.toml", bytes));

        Assert.Equal(Clean, problem.Text);
        Assert.Equal(name == "latin1" ? 1 : 0, problem.Warnings.Count);
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        string[] paths =
        [
            sandbox.Write("deep.toml", "a = " + new string('[', 100_000)),
            sandbox.Write("dotted.toml", string.Concat(Enumerable.Repeat("a.", 100_000)) + "a = 1"),
            sandbox.Write("many.toml", "[variables]\ncount = 1_000_001"),
            sandbox.Write("dense.toml", $"a = [{string.Concat(Enumerable.Repeat("1,", Limits.Values + 1))}]"),
            sandbox.Write("large.toml", new byte[(Limits.FileMegabytes << 20) + 1]),
        ];

        Assert.All(paths, path => Assert.Matches(
            "limit of|from 1 to 1000000", Assert.Throws<InputException>(() => ProblemFile.Load(path)).Message));
    }

    [Theory]
    [InlineData("")]
    [InlineData("kind = 'product'\n[[set.parts]]\nkind = 'hull'\ncount = 1\npoints = [[0], [50]]\n"
        + "[[set.parts]]\nkind = 'polytope'\n"
        + "count = 2\nlower = 0\nconstraints = [{ coefficients = { tv = 1, 'café' = 2 }, at_most = 100 }]")]
    public void A_damaged_file_is_read_or_refused_and_nothing_else(string set)
    {
        var text = set == "" ? Clean : Clean.Replace("kind = \"simplex\"\ntotal = 100\nupper = 60", set);
        Assert.Equal(3, ProblemFile.Parse(text, "p.toml").Set.Dimension);

        Assert.All(Damage.Of(Encoding.UTF8.GetBytes(text), count: 2000).Select(Encoding.UTF8.GetString), damaged =>
        {
            if (Record.Exception(() => ProblemFile.Parse(damaged, "p.toml")) is { } error and not InputException)
                Assert.Fail(error.ToString());
        });
    }
}
