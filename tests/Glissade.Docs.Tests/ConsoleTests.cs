using System.Text.RegularExpressions;
using Glissade.Cli.Tests;

namespace Glissade.Docs.Tests;

/// <summary>The commands that are too slow to run here, or that need other machines.</summary>
public partial class ConsoleTests
{
    [Needs("bash")]
    public async Task Every_block_is_a_valid_script()
    {
        Assert.NotEmpty(Manual.Blocks("console"));
        foreach (var block in Manual.Blocks("console"))
        {
            using var shell = new Tool(new("bash", ["-nc", block.Code, $"{block.Page}:{block.Line}"]));
            (await shell.WaitAsync()).Expect(0);
        }
    }

    [Fact]
    public async Task Every_command_of_the_tool_exists_and_has_the_flags_shown()
    {
        var flags =
            from block in Manual.Blocks("console")
            from use in Use().Matches(block.Code)
            group use.Groups["flag"].Captures.Select(flag => flag.Value) by use.Groups["command"].Value;

        Assert.NotEmpty(flags);
        foreach (var command in flags)
        {
            var help = (await Tool.RunAsync(Tool.Repository, command.Key, "--help")).Expect(0).Output;
            foreach (var word in command.SelectMany(each => each).Append($"glissade {command.Key}"))
                Assert.Contains($"  {word} ", help, StringComparison.Ordinal);
        }
    }

    [GeneratedRegex(@"\bglissade (?<command>[a-z]+)( +((?<flag>--[a-z-]+)|[^\s#|]+))*")]
    private static partial Regex Use();
}
