using System.Text;
using System.Text.RegularExpressions;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class OutputParserTests
{
    [Theory]
    [InlineData("step 1\n2.5\n 1.5 \n\n", null, 1.5)]
    [InlineData("1.5D+02", null, 150)]
    [InlineData("-0.15-100", null, -0.15e-100)]
    [InlineData("10%\r100%\r\e[32m+.5\e[0m", null, 0.5)]
    [InlineData("cost = 9\ncost = 1.5\ndone", @"^cost = (\S+)$", 1.5)]
    [InlineData("RESULT\n\n  7\n8", @"RESULT\n\n\s*(\S+)", 7)]
    [InlineData("cost = 1.5e-3 euros", "cost = ([0-9.]+)", 0.0015)]
    [InlineData("5,3", "^([0-9]+),", 5)]
    [InlineData("cost=1.5,3 steps", "cost=([0-9.]+)", 1.5)]
    public void The_value_is_found(string output, string? pattern, double value) =>
        Assert.Equal(new(value), Read(output, pattern));

    [Theory]
    [InlineData("1,5", null, "has a comma")]
    [InlineData("cost = 1,5", "cost = ([0-9.]+)", "has a comma")]
    [InlineData("1.5\ndone", null, "\"done\", which is not a finite number")]
    [InlineData("2024-123", null, "not a finite number")]
    [InlineData("1e999", null, "not a finite number")]
    [InlineData("", null, "printed no value")]
    [InlineData("cost = 1\ncost = nan", @"cost = (\S+)", "not a finite number")]
    [InlineData("1.5", @"cost = (\S+)", "nothing that matches")]
    public void Anything_else_fails_the_call(string output, string? pattern, string reason) =>
        Assert.Contains(reason, Read(output, pattern).Failure);

    [Fact]
    public void A_match_is_remembered_through_megabytes_of_later_output()
    {
        var flood = string.Concat(Enumerable.Repeat(new string('.', 999) + "\n", 3000));

        Assert.Equal(new(1.5), Read($"cost = 9\n{flood}cost = 1.5\n{flood}", @"cost = (\S+)"));
    }

    private static Outcome Read(string output, string? pattern)
    {
        var parser = new OutputParser(pattern is null ? null : new(pattern, RegexOptions.Multiline));
        foreach (var line in output.Split('\n'))
            parser.Add(Encoding.UTF8.GetBytes(line));
        return parser.Finish();
    }
}
