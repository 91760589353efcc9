using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public class FitSectionTests
{
    private const string Worker = "worker = ['w']\n", Command = "command = ['c', '{x}']\n";

    [Theory]
    [InlineData("", Loss.Squared)]
    [InlineData("loss = 'absolute'", Loss.Absolute)]
    [InlineData("loss = 'largest'", Loss.Largest)]
    public void The_section_makes_the_problem_a_fit(string loss, Loss expected) =>
        Assert.Equal(new() { Loss = expected }, Parse($"{Worker}[fit]\n{loss}").Options.Fit);

    [Theory]
    [InlineData($"{Worker}[fit]\nloss = 'huber'", "must be \"squared\", \"absolute\" or \"largest\"")]
    [InlineData($"{Worker}[fit]\nobserved = 'measured.csv'", "must be a table and its column")]
    [InlineData($"{Worker}goal = 'maximize'\n[fit]", "line 6: objective.goal is \"maximize\"")]
    [InlineData($"{Worker}[fit]\n[method]\nname = 'bundle'", "bundle has no model of residuals")]
    [InlineData($"{Worker}column = 2\n[fit]", "objective.column belongs to a 'command'")]
    [InlineData($"{Command}column = 2", "the file has no [fit]")]
    [InlineData($"{Command}column = 0\n[fit]", "a whole number from 1")]
    [InlineData($"{Command}column = 2\npattern = '(.+)'\n[fit]", "both 'column' and 'pattern'")]
    [InlineData($"{Command}result_file = 'out.txt'", "a file in the call's own folder")]
    [InlineData($"{Command}result_file = '{{scratch}}/../out.txt'", "a file in the call's own folder")]
    public void What_a_fit_cannot_honour_is_refused(string rest, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Parse(rest)).Message);

    [Fact]
    public void Too_many_parameters_are_refused_at_the_section() => Assert.Contains(
        "line 6: A fit takes at most",
        Assert.Throws<InputException>(() => Parse($"{Worker}[fit]", count: 1000)).Message);

    private static Problem Parse(string rest, int count = 2) => ProblemFile.Parse(
        $$"""
        variables.count = {{count}}
        set = { kind = 'box', lower = 0, upper = 1 }
        run.budget = 1
        [objective]
        {{rest}}
        """, "problem.toml");
}
