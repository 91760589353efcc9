using System.Text;
using Glissade.Cli.Clustering;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class FingerprintTests : IDisposable
{
    private const string Text = """
        [variables]
        names = ["a", "b"]
        [set]
        kind = "box"
        lower = 0
        upper = 1
        [objective]
        command = ["model", "{file}"]
        template = "input.txt"
        [run]
        budget = 10
        """;

    private readonly Sandbox sandbox = new();

    public FingerprintTests() => sandbox.Write("input.txt", "{a} {b}");

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("budget = 10", "budget = 99\nworkers = 8", true)]
    [InlineData("lower = 0\nupper = 1", "upper = 1.0 # wide enough\n\nlower = 0", true)]
    [InlineData("[run]", "timeout = 5\n[run]", true)]
    [InlineData("[set]", "start = [0, 0]\n[set]", true)]
    [InlineData("budget = 10", "budget = 10\ntarget = 1\nearlier = 'not-on-the-node.csv'", true)]
    [InlineData("[set]", "integer = ['a']\n[set]", false)]
    [InlineData("[run]", "[[outputs]]\nname = 'wait'\npattern = '(.+)'\n[run]", false)]
    [InlineData("[run]", "[fit]\n[run]", false)]
    [InlineData("upper = 1", "upper = 1.0000000001", false)]
    [InlineData("\"a\", \"b\"", "\"b\", \"a\"", false)]
    [InlineData("\"model\"", "\"model2\"", false)]
    public void Only_what_defines_the_problem_counts(string before, string after, bool isSame) =>
        Assert.Equal(isSame, Of(Text) == Of(Text.Replace(before, after, StringComparison.Ordinal)));

    [Fact]
    public void The_template_counts_and_the_folder_does_not()
    {
        sandbox.Write("copy/input.txt", "{a} {b}");
        sandbox.Write("edited/input.txt", "{b} {a}");

        Assert.Equal(Of(Text), Of(Text, "copy/problem.toml"));
        Assert.NotEqual(Of(Text), Of(Text, "edited/problem.toml"));
    }

    [Fact]
    public void The_observations_count_with_the_rest_of_their_table_and_the_loss_does_not()
    {
        const string Fit = $"{Text}\n[fit]\nobserved = {{ table = 'y.csv', column = 'y' }}\n";
        sandbox.Write("y.csv", "t,y\n1,5\n2,6");
        var before = Of(Fit);

        Assert.Equal(before, Of($"{Fit}loss = 'largest'"));
        Assert.NotEqual(before, Of(Fit.Replace("'y'", "'t'", StringComparison.Ordinal)));
        sandbox.Write("y.csv", "t,y\n1,5\n3,6");
        Assert.NotEqual(before, Of(Fit));
    }

    [Theory]
    [InlineData("\r\n", "utf-8")]
    [InlineData("\n", "utf-16")]
    public void Line_ends_and_byte_order_marks_do_not_count(string lineEnd, string encoding)
    {
        var text = Text.Replace("names = [\"a\", \"b\"]", "table = 'table.csv'");
        foreach (var (name, content) in new[] { ("table.csv", "name\na\nb\n"), ("input.txt", "{a}\n{b}\n") })
        {
            sandbox.Write(name, content);
            var saved = $"\uFEFF{content.ReplaceLineEndings(lineEnd)}";
            sandbox.Write($"windows/{name}", Encoding.GetEncoding(encoding).GetBytes(saved));
        }

        Assert.Equal(Of(text), Of(text.ReplaceLineEndings(lineEnd), "windows/problem.toml"));
    }

    private string Of(string text, string path = "problem.toml") =>
        Fingerprint.Of(ProblemFile.Parse(text, sandbox.PathOf(path)));
}
