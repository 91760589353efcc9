using System.Text.RegularExpressions;
using Glissade.Cli.Tests;

namespace Glissade.Docs.Tests;

/// <summary>The README, the pages under docs/, and those of the examples.</summary>
internal static partial class Manual
{
    /// <summary>Paths from the root of the checkout.</summary>
    public static string[] Pages { get; } =
    [
        "README.md",
        .. Directory.GetFiles(PathOf("docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}").Order(),
        .. Directory.GetDirectories(PathOf("examples"))
            .Select(example => $"examples/{Path.GetFileName(example)}/README.md")
            .Where(page => File.Exists(PathOf(page))).Order(),
    ];

    public static string PathOf(string page) => Path.Combine(Tool.Repository, page);

    public static IEnumerable<Block> Blocks(string language) => Pages.SelectMany(page =>
    {
        var text = File.ReadAllText(PathOf(page));
        return Fence().Matches(text).Where(fence => fence.Groups["language"].Value == language)
            .Select(fence => fence.Groups["code"])
            .Select(code => new Block(page, 1 + text.AsSpan(0, code.Index).Count('\n'), code.Value));
    });

    /// <summary>A page without its blocks.</summary>
    public static string Prose(string page) => Fence().Replace(File.ReadAllText(PathOf(page)), "");

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<code>.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}

internal sealed record Block(string Page, int Line, string Code);
