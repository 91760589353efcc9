using System.Text.RegularExpressions;
using Glissade.Cli.Tests;

namespace Glissade.Docs.Tests;

/// <summary>The core's folders use each other only in the order of the table in the architecture's page.</summary>
public partial class LayerTests
{
    [Fact]
    public void A_folder_uses_only_those_above_it()
    {
        var page = File.ReadAllText(Path.Combine(Tool.Repository, "docs", "architecture.md"));
        var layers = Row().Matches(page).Select(row => row.Groups[1].Value).ToList();
        var core = Path.Combine(Tool.Repository, "src", "Glissade");

        var upward =
            from folder in Directory.GetDirectories(core).Select(Path.GetFileName).Except(["bin", "obj"])
            from file in Directory.GetFiles(Path.Combine(core, folder), "*.cs", SearchOption.AllDirectories)
            from used in Using().Matches(File.ReadAllText(file)).Select(line => line.Groups[1].Value)
            where layers.IndexOf(used) > layers.IndexOf(folder)
            select $"{Path.GetFileName(file)} uses {used}";

        Assert.Empty(upward);
    }

    [GeneratedRegex(@"^\| `Glissade/(\w+)`", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex(@"^using Glissade\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();
}
