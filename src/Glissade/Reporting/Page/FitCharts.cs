namespace Glissade.Reporting.Page;

/// <summary>How a fit's answer meets the observations, and how its estimates go together.</summary>
internal static class FitCharts
{
    // Past so many variables, a cell has no room for its number.
    private const int MostNumbered = 12;

    public static Html? Of(RunView run)
    {
        if (run.FitOptions is not { } options)
            return null;
        if (run.Fit is not { Residuals.Count: > 0 } fit)
        {
            return $"""
                <h2>{run.Prefix}The fit</h2>
                <p class="aside">Its residuals and errors are recorded when the run stops with an answer.</p>
                """;
        }
        var scatter = FitPhrases.Scatter(options, fit);
        var names = string.Join(", ", fit.Undetermined.Select(i => Wording.Excerpt(run.Names[i], 40)));
        var doubt = names is "" ? null : Html.Of($"""
            <p class="alert">Not determined by the data, and so without standard errors or correlations: {names}.
            Other values fit as well.</p>
            """);
        return $"""
            <h2>{run.Prefix}The fit</h2>
            {doubt}
            <p class="aside">The value is {FitPhrases.Loss(options, fit.Residuals)}.</p>
            <p class="aside">{(scatter is null ? null : $"{char.ToUpperInvariant(scatter[0])}{scatter[1..]}.")}</p>
            <div class="charts">{Charts(options, fit, run.Colour).Select(chart => chart.ToHtml())}</div>
            {Correlations(run, fit)}
            """;
    }

    private static IEnumerable<Chart> Charts(FitOptions options, FitResult fit, int colour)
    {
        var (title, across) = ("Residuals", "place in the list");
        if (options.Observed is { } observed && fit.Predictions.Count > 0)
        {
            (title, across) = (options.Errors is null ? "Residuals" : "Residuals, in errors", "observation");
            double[] known = [.. observed.Where(double.IsFinite)];
            var (least, most) = (known.Min(), known.Max());
            // On a plain scale, most of such observations would lie at zero.
            var isWide = least > 0 && known.Order().ElementAt(known.Length / 2) < most / 100
                && !fit.Predictions.Any(prediction => prediction <= 0);
            Series[] both =
            [
                new("observed", Chart.Grey, InOrder(observed), IsDotted: true),
                new("fitted", colour, InOrder(fit.Predictions)),
            ];
            yield return new("Observed and fitted, in order", across, both) { IsLogarithmic = isWide };
            Series[] against =
            [
                new("", colour, fit.Predictions.Zip(observed), IsDotted: true),
                new("", Chart.Grey, [(least, least), (most, most)]) { IsDashed = true },
            ];
            yield return new("Observed against fitted", "fitted", against)
            {
                IsLogarithmic = isWide,
                IsAlikeAcross = true,
            };
        }
        yield return new(title, across,
        [
            new("", colour, InOrder(fit.Residuals), IsDotted: true),
            new("", Chart.Grey, [(0, 0), (fit.Residuals.Count, 0)]) { IsDashed = true },
        ]);
    }

    private static IEnumerable<(double, double)> InOrder(IReadOnlyList<double> values) =>
        values.Select((value, i) => (i + 1.0, value));

    private static Html? Correlations(RunView run, FitResult fit)
    {
        var matrix = fit.Correlation ?? [];
        int[] shown = [.. Enumerable.Range(0, matrix.Count).Where(i => matrix[i][i] is not null)];
        if (shown.Length < 2)
            return null;
        var (names, isNumbered) = (run.Names, shown.Length <= MostNumbered);
        var pairs = FitPhrases.Correlated(fit, names).Take(10).ToArray();
        return $"""
            <h2>{run.Prefix}Correlations of the estimates</h2>
            <div class="scroll"><table class="matrix {(isNumbered ? "" : "dense")}">
            <tr><th></th>{shown.Select(Html (j) => $"<th><span>{Wording.Excerpt(names[j], 24)}</span></th>")}</tr>
            {shown.Select(Html (i) => $"""
                <tr><th>{Wording.Excerpt(names[i], 24)}</th>{shown.Select(j => Cell(i, j))}</tr>
                """)}
            </table></div>
            <p class="keys">{Chart.Key(0, "+1: rise together")}{Chart.Key(Chart.Red, "−1: go opposite ways")}</p>
            <p class="aside">{(pairs is [] ? null : $"The closest: {string.Join(", ", pairs)}.")}</p>
            """;

        Html Cell(int i, int j)
        {
            var value = matrix[i][j] ?? 0;
            var colour = i == j ? Chart.Grey : value < 0 ? Chart.Red : 0;
            var title = $"{Wording.Excerpt(names[i], 24)}, {Wording.Excerpt(names[j], 24)}: {value:0.####}";
            return $"""
                <td class="{Chart.Colour(colour)}" style="--s:{75 * Math.Abs(value):0}%"
                title="{title}">{(isNumbered ? $"{Math.Round(value, 2) + 0.0:0.00}" : null)}</td>
                """;
        }
    }
}
