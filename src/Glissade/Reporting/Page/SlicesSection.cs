using Glissade.Explaining;

namespace Glissade.Reporting.Page;

/// <summary>The value along each variable through a run's answer, with its uncertainty and the calls near it.</summary>
internal static class SlicesSection
{
    private const int ChartsShown = 9;

    // A logarithmic variable gets such an axis if its slice spans this factor.
    private const double WideRatio = 10;

    public static Html? Of(RunView run)
    {
        if (run is not { Explanation.Slices: [_, ..] slices, Answer: not null })
            return null;
        var isModelled = slices.Any(slice => slice.Low is not null);
        var evidence = isModelled
            ? $"Where there is a band, it holds 90% of what a local model finds possible, and the dots are the nearest {run.Calls}, "
                + "less what that model puts down to the other variables."
            : "The dots are exact calls, and the line joins them.";
        var cut = slices.Count < run.Extent.Numbers
            ? $" These are {slices.Count:N0} of {run.Extent.Numbers:N0} variables."
            : "";
        Html[] charts = [.. slices.Select(slice => ChartOf(run, slice).ToHtml()).OfType<Html>()];
        return $"""
            <h2>{run.Prefix}The value along each variable</h2>
            <p class="aside">The orange dot is the answer, and the shade is the range. {evidence}{cut}</p>
            {ExplanationSection.Folded(charts, ChartsShown, some => $"""<div class="charts slices">{some}</div>""", "variable")}
            """;
    }

    private static Chart ChartOf(RunView run, Slice slice)
    {
        const int Blue = 0, Orange = 1;
        var (i, answer) = (slice.Variable, run.Answer!);
        var isLog = run.Extent.IsLog(i) && slice.X[^1] >= WideRatio * slice.X[0];
        double Across(double x) => isLog ? Math.Log10(x) : x;
        IEnumerable<(double, double)> Points(double[] places, double[]? values) =>
            places.Select(Across).Zip(values ?? []);
        Series[] lines =
        [
            new("", Blue, Points(slice.X, slice.Low).Concat(Points(slice.X, slice.High).Reverse())) { IsArea = true },
            new("", Chart.Grey, Points(slice.CallX, slice.CallValue), IsDotted: true),
            new("", Blue, Points(slice.X, slice.Value)),
            new("", Orange, Points([answer.X[i]], [answer.Value ?? double.NaN])),
        ];
        return new(Wording.Excerpt(run.Names[i]), Across: "", lines)
        {
            IsSlice = true,
            IsCounted = run.Extent.IsWhole(i),
            IsLogarithmicAcross = isLog,
            Shaded = run.Explanation!.Variables[i].Range is var (low, high) ? (Across(low), Across(high)) : null,
        };
    }
}
