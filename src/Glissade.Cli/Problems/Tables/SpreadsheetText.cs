using System.Text.RegularExpressions;

namespace Glissade.Cli.Problems.Tables;

/// <summary>Users' text in the tables that the tool writes.</summary>
internal static partial class SpreadsheetText
{
    /// <summary>
    /// An apostrophe keeps a spreadsheet from taking a name for a formula, even if it splits at semicolons.
    /// </summary>
    public static string Escape(string text) => Formula().Replace(text, "'");

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[-+=@＝＋－＠])""")]
    private static partial Regex Formula();
}
