using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

/// <summary>The keys for kinds of variable, outputs, open bounds, the target and earlier calls.</summary>
public sealed class StatedProblemTests : IDisposable
{
    private const string Text = """
        [variables]
        names = ["vans", "rate", "x1"]
        start = [4, 1e-3, 20]
        integer = ["vans"]
        log = ["rate"]
        [set]
        kind = "box"
        lower = [1, 1e-6, -inf]
        upper = [12, 1, inf]
        [objective]
        worker = ["model"]
        [[outputs]]
        name = "waiting"
        at_most = 5
        [[outputs]]
        name = "idle"
        [run]
        budget = 300
        target = 0.01
        earlier = "old.csv"
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Every_key_reaches_the_options()
    {
        var options = Parse(Text).Options;

        Assert.Equal((0, 1, 0.01), (options.IntegerVariables.Single(), options.LogVariables.Single(), options.Target));
        Assert.Equal([("waiting", 5), ("idle", null)], options.Outputs.Select(output => (output.Name, output.AtMost)));
    }

    [Theory]
    [InlineData("[\"vans\"]", "[\"van\"]", "line 4: there is no variable \"van\"; the nearest is \"vans\"")]
    [InlineData("[\"vans\"]", "\"vans\"", "line 4: variables.integer is \"vans\", but must be true, a list")]
    [InlineData("[\"vans\"]", "{ column = 'whole' }", "line 4: variables.integer names a column, but")]
    [InlineData("[\"vans\"]", "true", "variable \"rate\" is 0.001, but must be whole")]
    [InlineData("[\"rate\"]", "true", "line 5: The lower bound of variable \"x1\" must be above 0")]
    [InlineData("start = [4, 1e-3, 20]", "", "needs a start to give it a scale: variable \"x1\" lacks a bound")]
    [InlineData("[4, 1e-3", "[14, 1e-3", "The nearest point that would do is [12, 0.001, 20].")]
    [InlineData("-inf]", "inf]", "line 8")]
    [InlineData("\"idle\"", "\"waiting\"", "line 16: the name \"waiting\" is used twice")]
    [InlineData("at_most = 5", "at_most = 5\nat_least = 6", "line 15")]
    [InlineData("at_most = 5", "at_most = 5\ntolerance = -1", "tolerance is -1, but must be at least 0")]
    [InlineData("at_most = 5", "tolerance = 1", "line 14: the output \"waiting\" has a tolerance, but no limit")]
    [InlineData("at_most", "atmost", "the nearest known key is 'at_most'")]
    [InlineData("at_most = 5", "pattern = '(.)'", "belongs to a 'command'")]
    [InlineData("worker = [\"model\"]", "command = ['model', '{x}']", "the output \"waiting\" needs a 'pattern'")]
    [InlineData("[run]", "[method]\nname = 'zscg'\n[run]", "zscg follows its paper, which has no limits on outputs")]
    [InlineData("\"old.csv\"", "3", "line 20")]
    public void A_mistake_is_refused_with_its_place(string before, string after, string message)
    {
        var error = Assert.Throws<InputException>(() => Parse(Text.Replace(before, after, StringComparison.Ordinal)));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_column_gives_a_kind_only_if_the_file_names_it()
    {
        const string Rest = "\n[set]\nkind = 'box'\n[objective]\nworker = ['model']\n[run]\nbudget = 9";
        sandbox.Write("table.csv", "name;lower;upper;start;Integer;log\na;1;9;2;Yes;x\nb;1;inf;2;;?\nc;1;9;2;1;\n");

        var silent = Parse($"[variables]\ntable = 'table.csv'{Rest}").Options;
        var named = Parse($"[variables]\ntable = 'table.csv'\ninteger = {{ column = 'integer' }}{Rest}").Options;
        var error = Assert.Throws<InputException>(() =>
            Parse($"[variables]\ntable = 'table.csv'\nlog = {{ column = 'log' }}{Rest}"));

        Assert.Empty(silent.IntegerVariables.Concat(silent.LogVariables));
        Assert.Equal([0, 2], named.IntegerVariables);
        Assert.Contains("line 3: log of \"b\" is \"?\"", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_of_calls_is_read_in_any_order_case_and_style_and_keeps_rows_without_a_value_to_be_counted()
    {
        sandbox.Write("old.csv", """
            Trials of May

            Value;note;X1;WAITING;Rate;vans
            1.250,5;first;-3;4,5;0,01;2
            ;crashed;1;1;1;1
            #DIV/0!;;;;;
            NaN;;1;1;1;1
            7;;2;n/a;0,5;3
            """);

        var calls = Parse(Text).WithEarlierCalls().Options.Earlier;

        Assert.Equal([1250.5, double.NaN, double.NaN, double.NaN, 7], calls.Select(call => call.Value));
        Assert.Equal([2, 0.01, -3, 4.5, double.NaN], calls[0].X.Concat(calls[0].Outputs));
        Assert.Equal(double.NaN, calls[4].Outputs[0]);
    }

    [Theory]
    [InlineData("vans,rate,waiting,value\n1,1,1,1", "line 1: there is no column for the variable \"x1\"")]
    [InlineData("vans,rate,x1,value\n1,1,1,1", "there is no column for the output \"waiting\"")]
    [InlineData("vans,rate,x1,waiting,cost\n1,1,1,1,1", "no header row with a 'value' column")]
    [InlineData("vans,rate,x1,x2,waiting,value\n1,1,1,1,1,1", "'x2' looks like a variable")]
    [InlineData(",vans,rate,x1,waiting,value\n,1,1,1,1,1\n,2,1,1,1,1\nTotal,3,2,2,2,2", "line 4: the row \"Total\"")]
    [InlineData("vans,rate,x1,waiting,value,by\n1,1,1,1,1,\"\n2,1,1,1,1,\"", "line 2: a quote opens here")]
    [InlineData("vans,rate,x1,waiting,value,value\n1,1,1,1,1,1", "two columns 'value'")]
    [InlineData("vans,rate,x1,waiting,value\n1,,1,1,1", "line 2: rate is empty")]
    [InlineData("vans,rate,x1,waiting,value\n1,1,1,1,12 kg", "line 2: value is \"12 kg\", but must be a plain number")]
    [InlineData("vans,rate,x1,waiting,value\n1,0,5,1,1,1", "line 2: the row has 6 cells")]
    [InlineData("vans;rate;x1;waiting;value\n1;1;1;1;1,250", "In its entry in run.earlier")]
    public void A_table_of_calls_that_does_not_match_is_refused(string table, string message)
    {
        sandbox.Write("old.csv", table);

        var error = Assert.Throws<InputException>(() => Parse(Text).WithEarlierCalls());

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private Problem Parse(string text) => ProblemFile.Parse(text, sandbox.PathOf("problem.toml"));
}
