namespace Glissade.Reporting.Page;

/// <summary>A line through points, or the points alone. Its colour is one of the style sheet's.</summary>
internal sealed record Series(string Name, int Colour, IEnumerable<(double X, double Y)> Points, bool IsDotted = false)
{
    public bool IsDashed { get; init; }

    /// <summary>Whether its points go round an area, which is filled.</summary>
    public bool IsArea { get; init; }
}

/// <summary>
/// A chart that takes any width. Only the lines are SVG, stretched to fit; the words are HTML, placed by percentages,
/// so that they keep their size on a phone.
/// </summary>
internal sealed record Chart(string Title, string Across, IReadOnlyList<Series> Series)
{
    /// <summary>The colour of a limit.</summary>
    public const int Red = 7;

    /// <summary>The colour of what is only there to compare with.</summary>
    public const int Grey = -1;

    // More dots than these would cover each other at that size.
    private const int MostLargeDots = 60, MostPlainDots = 500;

    public bool IsLogarithmic { get; init; }

    /// <summary>Whether what runs across is a count.</summary>
    public bool IsCounted { get; init; } = true;

    /// <summary>Whether the axis across has to reach zero. That of a slice never does.</summary>
    public bool BeginsAtZero { get; init; } = true;

    /// <summary>Whether what runs across is of the same kind as the heights, and so shares their axis.</summary>
    public bool IsAlikeAcross { get; init; }

    /// <summary>Whether what runs across is a variable, which need not begin at zero. Such a chart is small.</summary>
    public bool IsSlice { get; init; }

    /// <summary>Whether the places across are logarithms already.</summary>
    public bool IsLogarithmicAcross { get; init; }

    /// <summary>A stretch across that is shaded.</summary>
    public (double From, double To)? Shaded { get; init; }

    public static Html Key(int colour, string name) =>
        $"""<span class="key {Colour(colour)}"><i></i>{Wording.Excerpt(name)}</span>""";

    public static string Colour(int index) => index == Grey ? "grey" : $"c{index % 8}";

    /// <summary>Null if there is nothing to draw.</summary>
    public Html? ToHtml()
    {
        var lines = Series.Select(series => series with { Points = [.. Drawable(series)] }).ToArray();
        var points = lines.SelectMany(line => line.Points).ToArray();
        if (points.Length == 0)
            return null;
        var (places, heights) = (points.Select(point => point.X), points.Select(point => point.Y));
        heights = IsAlikeAcross ? heights.Concat(places) : heights;
        var y =
            IsLogarithmic ? Axis.Logarithmic(heights) : Axis.Linear(heights, marks: IsSlice ? Axis.Few : Axis.Usual);
        var x = IsAlikeAcross ? y
            : IsLogarithmicAcross ? Axis.Logarithmic(places, Axis.Few)
            : IsSlice ? Axis.Linear(places, leastStep: IsCounted ? 1 : 0, Axis.Few)
            : Axis.Linear(BeginsAtZero ? places.Append(0) : places, leastStep: IsCounted ? 1 : 0);
        var shade = Shaded is var (from, to)
            ? Html.Of($"""<path class="shade" d="M{Within(x, from)} 0V100H{Within(x, to)}V0z"/>""")
            : null;
        var margin = y.Marks.Select(mark => mark.Label.Length).DefaultIfEmpty().Max() + 1;
        return $"""
            <figure>
            <figcaption>{Title}</figcaption>
            <div class="plot{(IsSlice ? " slice" : "")}" style="margin-left:{Math.Max(margin, 7)}ch">
            <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="{Title}">
            {shade}
            {y.Marks.Select(Html (mark) => $"""<path class="grid" d="M0 {100 - y.Percent(mark.At)}H100"/>""")}
            {x.Marks.Select(Html (mark) => $"""<path class="grid" d="M{x.Percent(mark.At)} 0V100"/>""")}
            {lines.Select(line => Draw(line, x, y))}
            </svg>
            {Labels(y, "y", from: "bottom")}
            {Labels(x, "x", from: "left")}
            <span class="across">{Across}</span>
            </div>
            <p class="keys">{lines.Where(line => line.Name != "").Select(line => Key(line.Colour, line.Name))}</p>
            </figure>

            """;
    }

    private IEnumerable<(double X, double Y)> Drawable(Series series) => series.Points
        .Select(point => IsLogarithmic ? point with { Y = Math.Log10(point.Y) } : point)
        .Select(point => IsLogarithmic && IsAlikeAcross ? point with { X = Math.Log10(point.X) } : point)
        .Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y));

    private static double Within(Axis axis, double value) => Math.Clamp(axis.Percent(value), 0, 100);

    private static IEnumerable<Html> Labels(Axis axis, string name, string from) => axis.Marks.Select(Html (mark) =>
        $"""<span class="{name}" style="{from}:{axis.Percent(mark.At)}%">{mark.Label}</span>""");

    private static Html Draw(Series line, Axis x, Axis y)
    {
        // Points that would fall on one pixel are drawn once.
        var all = line.Points.Select(at => $"{x.Percent(at.X):0.#} {100 - y.Percent(at.Y):0.#}");
        var places = (line.IsArea ? all : all.Distinct()).ToList();
        var size = places.Count switch { <= MostLargeDots => " large", <= MostPlainDots => "", _ => " fine" };
        var (kind, path) = line.IsDotted || places.Count <= 1
            ? ($"dots{size}", string.Concat(places.Select(at => $"M{at}h0")))
            : (line.IsArea ? "area" : line.IsDashed ? "line dashed" : "line", $"M{string.Join('L', places)}");
        return $"""<path class="{kind} {Colour(line.Colour)}" d="{path}"><title>{line.Name}</title></path>""";
    }
}
