using System.Diagnostics;
using System.Text.RegularExpressions;
using Glissade.Cli.Tests;

namespace Glissade.Docs.Tests;

public sealed partial class ShellTests : IDisposable
{
    // The tool as if it were installed. Everything is built already, and building again would disturb other tests.
    private const string Prelude = """
        set -euo pipefail
        glissade() { "$GLISSADE" "$@"; }
        dotnet() {
            if [ "$1" = run ]; then shift; command dotnet run --no-build "$@"; else command dotnet "$@"; fi
        }

        """;

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("glissade-manual-");

    public void Dispose() => root.Delete(recursive: true);

    [Needs("bash", "python3", "ngspice", "openssl")]
    public async Task The_blocks_of_each_page_run_in_order()
    {
        var pages = Manual.Blocks("sh").Where(block => !LeftToCI().IsMatch(block.Code)).ToLookup(block => block.Page);

        Assert.NotEmpty(pages);
        foreach (var page in pages)
        {
            var script = Prelude + string.Concat(page.Select(block => block.Code));
            using var shell = new Tool(new ProcessStartInfo("bash", ["-xc", script])
            {
                WorkingDirectory = Checkout(page.Key),
                Environment = { ["GLISSADE"] = Tool.Program },
            });
            var result = await shell.WaitAsync();
            Assert.True(result.ExitCode == 0, $"{page.Key}:\n{result.Error}\n{result.Output}");
        }
    }

    /// <summary>A folder that looks like the root of the checkout, and takes what the commands write there.</summary>
    private string Checkout(string name)
    {
        var folder = root.CreateSubdirectory(name).FullName;
        foreach (var part in new[] { "src", "examples", "benchmarks" })
            Directory.CreateSymbolicLink(Path.Combine(folder, part), Manual.PathOf(part));
        foreach (var file in Directory.GetFiles(Tool.Repository, "Directory.*"))
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        return folder;
    }

    /// <summary>Commands that would start these tests again, or that install something. .ci/run runs them.</summary>
    [GeneratedRegex(@"dotnet (test|tool install|nuget add)|\.ci/run")]
    private static partial Regex LeftToCI();
}
