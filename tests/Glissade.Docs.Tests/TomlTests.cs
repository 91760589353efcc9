using Glissade.Cli;
using Glissade.Cli.Problems;

namespace Glissade.Docs.Tests;

public class TomlTests
{
    [Fact]
    public void Every_block_is_a_problem_file_or_part_of_one()
    {
        var blocks = Manual.Blocks("toml").ToArray();

        var faults = blocks.Select(Fault).OfType<string>().ToArray();

        Assert.NotEmpty(blocks);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    /// <summary>Null if the block is valid for some number of variables, beside the files of some example.</summary>
    private static string? Fault(Block block)
    {
        var faults =
            from folder in Directory.GetDirectories(Manual.PathOf("examples"))
            from count in Enumerable.Range(1, 16)
            select Fault(Completed(block.Code, count), Path.Combine(folder, "problem.toml"));
        return faults.Contains(null) ? null : $"{block.Page}:{block.Line}: {faults.First()}";
    }

    private static string? Fault(string text, string path)
    {
        try
        {
            ProblemFile.Parse(text, path, new() { Budget = 1 });
            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    private static string Completed(string code, int count)
    {
        (string Title, string Keys)[] sections =
        [
            ("[variables]", $"count = {count}"),
            ("[set]", "kind = 'box'\nlower = -1e6\nupper = 1e6"),
            ("[objective]", "worker = ['model']"),
        ];
        var missing = sections.Where(section => !code.Contains(section.Title, StringComparison.Ordinal));
        return code + string.Concat(missing.Select(section => $"{section.Title}\n{section.Keys}\n"));
    }
}
