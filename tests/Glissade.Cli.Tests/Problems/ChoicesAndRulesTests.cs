using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

/// <summary>The keys for choices, steps, listed values and rules.</summary>
public sealed class ChoicesAndRulesTests : IDisposable
{
    private const string Text = """
        [variables]
        names = ["width", "pipe"]
        step = { width = 0.5 }
        values = { pipe = [15, 22, 28] }
        [set]
        kind = "box"
        lower = [1, 0]
        upper = [6, 30]
        [choices]
        pool = ["max", "mean", "-O2", "1.0", "", "#1"]
        [[rules]]
        formula = "width * pipe"
        at_most = 100
        [objective]
        worker = ["model"]
        [run]
        budget = 30
        earlier = "old.csv"
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("width = 0.5", "width = -1", 3, "Variable \"width\" has a step of -1")]
    [InlineData("width = 0.5", "widht = 0.5", 3, "the nearest is \"width\"")]
    [InlineData("[15, 22, 28]", "[40]", 4, "\"pipe\" lists no value between its bounds")]
    [InlineData("[15, 22, 28]", "[\"15\"]", 4, "without quotes")]
    [InlineData("[set]", "start = [1.2, 15]\n[set]", 5, "would do is [1, 15].")]
    [InlineData("\"max\", \"mean\"", "\"max\", \"max\"", 10, "\"max\" twice")]
    [InlineData("\"max\", \"mean\"", "1, 2", 10, "use 'values' in [variables]")]
    [InlineData("pool =", "pipe =", 10, "both a choice and a variable")]
    [InlineData("width * pipe", "width * pool", 12, "at character 9: 'pool' is a choice")]
    [InlineData("at_most = 100", "", 11, "needs 'at_most' or 'at_least'")]
    [InlineData("at_most = 100", "at_most = 3", 11, "meets the rule 'width * pipe'")]
    [InlineData("[run]", "[method]\nname = \"zscg\"\n[run]", 16, "follows its paper")]
    public void A_mistake_is_refused_at_its_line(string right, string wrong, int line, string words)
    {
        var message = Assert.Throws<InputException>(() => Parse(Text.Replace(right, wrong))).Message;
        Assert.Contains($"line {line}:", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("[choices]\nc = [\"a\", \"b\"]", 1)]
    [InlineData("[variables]\ncount = 2\nvalues = [1, 2.5]", 2)]
    public void Choices_or_listed_values_alone_need_no_set(string head, int dimension) =>
        Assert.Equal(dimension,
            Parse($"{head}\n{Text[Text.IndexOf("[objective]", StringComparison.Ordinal)..]}").Set.Dimension);

    [Fact]
    public void Earlier_calls_name_their_options_as_a_spreadsheet_has_left_them()
    {
        string[] cells = ["max", "MEAN", "'-O2", "1", "", "#1", "oak", "mean"];
        sandbox.Write("old.csv", $"pool,width,pipe,value\n{string.Concat(cells.Select(cell => $"{cell},2,15,7\n"))}");

        var calls = Parse(Text).WithEarlierCalls().Options.Earlier;

        Assert.Equal([0, 1, 2, 3, 4, 5, -1, 1], calls.Select(call => call.X[2]));
    }

    [Fact]
    public void Nodes_have_to_agree_on_the_options_and_their_order() =>
        Assert.NotEqual(
            Fingerprint.Of(Parse(Text)), Fingerprint.Of(Parse(Text.Replace("\"max\", \"mean\"", "\"mean\", \"max\""))));

    private Problem Parse(string text) => ProblemFile.Parse(text, sandbox.PathOf("problem.toml"));
}
