using Glissade.Cli.Problems;
using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

public sealed class RecordedProblemTests : IDisposable
{
    private const string Text = """
        [variables]
        table = "variables.csv"
        [set]
        kind = "simplex"
        total = 100
        [objective]
        worker = ["python3", "model.py"]
        timeout = 5
        [run]
        budget = 100
        """;

    private readonly Sandbox sandbox = new();

    public RecordedProblemTests()
    {
        sandbox.Write("variables.csv", "name,upper\na,80\nb,80\n");
        sandbox.Write("model.py", "print(1)");
        var problem = ProblemFile.Load(sandbox.Write("problem.toml", Text));
        using var folder = RunFolder.Create(problem, sandbox.PathOf("run"));
        folder.Describe(RunInfo.Of(problem, new(), new Extent([20, 20], [80, 80]), folder.Path));
        folder.Keep();
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("total = 100", "total = 90", "set.total was 100, and is now 90")]
    [InlineData("total = 100", "", "set.total was 100, and is now left out")]
    [InlineData("model.py", "other.py", "was \"model.py\", and is now \"other.py\"")]
    [InlineData("timeout = 5", "goal = \"maximize\"", "objective.goal was not set, and is now \"maximize\"")]
    [InlineData("[run]", "[method]\nname = \"zscg\"\n[run]", "method.name was not set")]
    public void A_change_is_refused_by_name(string old, string now, string message)
    {
        sandbox.Write("problem.toml", Text.Replace(old, now));

        Assert.Contains(message, Assert.Throws<InputException>(Load).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_changed_table_is_refused_until_its_copy_is_put_back()
    {
        sandbox.Write("variables.csv", "name,upper\na,70\nb,80\n");

        Assert.Contains(
            "variables.csv has changed", Assert.Throws<InputException>(Load).Message, StringComparison.Ordinal);

        File.Copy(sandbox.PathOf("run/inputs/variables.csv"), sandbox.PathOf("variables.csv"), overwrite: true);
        Assert.Equal(["a", "b"], Load().Names);
    }

    [Fact]
    public void Comments_spelling_line_ends_a_timeout_and_a_fixed_program_are_no_change()
    {
        sandbox.Write("problem.toml",
            "# tidied\r\n" + Text.Replace("total = 100", "total = 1e2").Replace("timeout = 5", "timeout = 50"));
        sandbox.Write("model.py", "print(2)");
        sandbox.Write("variables.csv", "name,upper\r\na,80\r\nb,80\r\n");

        Assert.Equal(TimeSpan.FromSeconds(50), Load().Objective.Timeout);
    }

    [Theory]
    [InlineData("\"format\":1", "\"format\":4", "a later release")]
    [InlineData("\"format\":1", "\"format\":\"one\"", "cannot be read")]
    [InlineData("\"names\":[", "\"names\":[\"c\",", "cannot be read")]
    [InlineData("\"seed\"", "\"sede\"", "cannot be read")]
    [InlineData("}}", "", "cannot be read")]
    public void A_description_that_cannot_be_used_is_refused(string old, string now, string message)
    {
        sandbox.Write("run/run.json", sandbox.Lines("run/run.json")[0].Replace(old, now));

        Assert.Contains(message, Assert.Throws<InputException>(Load).Message, StringComparison.Ordinal);
    }

    private Problem Load() => RecordedProblem.Load(sandbox.PathOf("run"), RunInfo.Read(sandbox.PathOf("run")), new());
}
