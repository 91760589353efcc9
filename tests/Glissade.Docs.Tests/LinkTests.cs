using System.Text.RegularExpressions;

namespace Glissade.Docs.Tests;

public partial class LinkTests
{
    [Fact]
    public void Every_link_within_the_manual_leads_somewhere()
    {
        var broken =
            from page in Manual.Pages
            from link in Link().Matches(Manual.Prose(page))
            let file = link.Groups["file"].Value
            let target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file)
            let anchor = link.Groups["anchor"].Value
            where !Path.Exists(Manual.PathOf(target)) || (anchor != "" && !Anchors(target).Contains(anchor))
            select $"{page}: {link.Value}";

        Assert.True(!broken.Any(), string.Join('\n', broken));
    }

    private static IEnumerable<string> Anchors(string page) => Manual.Prose(page).Split('\n')
        .Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\((?<file>[\w./-]*)(#(?<anchor>[\w-]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
