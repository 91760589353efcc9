using Glissade.Explaining;

namespace Glissade.Reporting.Page;

/// <summary>The value along each variable through a run's answer, with its uncertainty and the calls near it.</summary>
internal static class SlicesSection
{
    private const int ChartsShown = 9, Blue = 0, Orange = 1;

    // A logarithmic variable gets such an axis if its slice spans this factor.
    private const double WideRatio = 5;

    public static Html? Of(RunView run)
    {
        if (run is not { Explanation.Slices: var slices, Answer: not null }
            || slices.Where(slice => slice.X.Length > 1).Select(slice => ChartOf(run, slice).ToHtml()).OfType<Html>()
                .ToArray() is not [_, ..] charts)
            return null;
        var evidence = slices.Any(slice => slice.Low is not null)
            ? "The line and its band of 90% come from a local model. The grey dots are the nearest "
                + $"{run.Calls}, less what the model puts down to the other variables."
            : "The grey dots are exact calls, and the line joins them.";
        var numbers = run.Extent.Numbers;
        var cut = charts.Length < numbers ? $" These are {charts.Length:N0} of {numbers:N0} variables." : "";
        static Html Grid(Html[] some) => $"""<div class="charts slices">{some}</div>""";
        return $"""
            <h2>{run.Prefix}The value along each variable</h2>
            <p class="aside">The orange dot is the answer. Any range is green, and ends at a limit or where the value
            crosses the dashed line. {evidence}{cut}</p>
            {Html.Folded(charts, run.IsOneOfSeveral ? ChartsShown / 3 : ChartsShown, Grid, "variable")}
            """;
    }

    private static Chart ChartOf(RunView run, Slice slice)
    {
        var (i, answer, value) = (slice.Variable, run.Answer!, run.Answer!.Value ?? double.NaN);
        var isLog = run.Extent.IsLog(i) && slice.X[^1] >= WideRatio * slice.X[0];
        double Across(double x) => isLog ? Math.Log10(x) : x;
        IEnumerable<(double, double)> Points(double[] places, double[]? values) =>
            places.Select(Across).Zip(values ?? []);
        var loss = answer.Improvement > 0 ? Standard.LossShare * answer.Improvement.Value : double.NaN;
        var worst = run.Goal == Goal.Maximize ? value - loss : value + loss;
        Series[] lines =
        [
            new("", Blue, Points(slice.X, slice.Low).Concat(Points(slice.X, slice.High).Reverse())) { IsArea = true },
            new("", Chart.Grey, Points([slice.X[0], slice.X[^1]], [worst, worst])) { IsDashed = true },
            new("", Blue, Points(slice.X, slice.Value)),
            new("", Chart.Grey, Points(slice.CallX, slice.CallValue), IsDotted: true),
            new("", Orange, Points([answer.X[i]], [value])),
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
