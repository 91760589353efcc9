using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Glissade.Reporting.Page;

/// <summary>
/// Markup, written as an interpolated string. A text in a hole is always escaped, so it cannot be forgotten.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder text = new(literalLength + 16 * formattedCount);

    public static Html Of(Html markup) => markup;

    /// <summary>Some parts, of which the later ones open on a click, unless they are only a few.</summary>
    /// <param name="parts">Rows, say.</param>
    /// <param name="shown">How many are in view.</param>
    /// <param name="whole">Makes some into a table, say.</param>
    /// <param name="noun">What each is of.</param>
    public static Html Folded(Html[] parts, int shown, Func<Html[], Html> whole, string noun) =>
        parts.Length <= shown + shown / 3 ? whole(parts) : Of($"""
            {whole(parts[..shown])}
            <details><summary>{parts.Length - shown:N0} more {noun}s</summary>{whole(parts[shown..])}</details>
            """);

    public void AppendLiteral(string markup) => text.Append(markup);

    public void AppendFormatted(string? words) => text.Append(WebUtility.HtmlEncode(words));

    public void AppendFormatted(double number, string format = "0.##") => text.Append(number.ToString(format, null));

    public void AppendFormatted(Html? markup) => text.Append(markup?.text);

    public void AppendFormatted(IEnumerable<Html?> parts)
    {
        foreach (var part in parts)
            AppendFormatted(part);
    }

    public override string ToString() => text.ToString();
}
