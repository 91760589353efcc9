namespace Glissade.Reporting;

/// <summary>How the summary and the page put an explanation into words.</summary>
internal static class ExplanationPhrases
{
    // A smaller share would be rounded to zero.
    private const double LeastShare = 0.005;

    // A range below this share of the variable's size is only the precision of the limits that close it in.
    private const double NoRoom = 1e-6;

    /// <summary>The numbers, the most important first, and otherwise those that have room.</summary>
    public static int[] ByImportance(Explanation explanation, Extent extent) =>
    [
        .. from i in extent.NumberIndices
           let variable = explanation.Variables[i]
           orderby variable.Importance ?? 0 descending, HasRoom(variable, extent, i) descending
           select i,
    ];

    public static string Share(double share) => share is > 0 and < LeastShare ? "<1%" : $"{100 * share:0}%";

    public static bool HasRoom(ExplainedVariable variable, Extent extent, int i) => variable.Range is var (low, high)
        && high - low > (extent.IsPlain(i) ? NoRoom * extent.Range(i) : extent.IsDiscrete(i) ? 0 : NoRoom * Math.Abs(
            high));

    /// <summary>With digits enough for a tenth of its width.</summary>
    public static string? Range(ExplainedVariable variable, Extent extent, int i)
    {
        if (variable.Range is not var (low, high))
            return null;
        if (!HasRoom(variable, extent, i))
            return extent.IsDiscrete(i) ? $"only {Figures.Number(low, digits: 15)}" : "no room";
        var resolution = extent.IsLog(i) ? Math.Min(high - low, low) / 10 : (high - low) / 10;
        string End(double end) => extent.IsDiscrete(i) ? Figures.Number(end, digits: 15)
            : Math.Abs(end) < resolution / 100 ? "0"
            : Figures.Resolved(end, resolution);
        return $"{End(low)} to {End(high)}";
    }

    /// <summary>As an inequality.</summary>
    public static string Limit(
        BindingLimit limit, IReadOnlyList<string> names, string atMost = "<=", string atLeast = ">=")
    {
        var name = Wording.Excerpt(limit.Kind == LimitKind.Bound ? names[limit.Index] : limit.Name);
        var relation = limit.IsEquality ? "=" : limit.IsUpper ? atMost : atLeast;
        return $"{name} {relation} {Figures.Number(limit.Bound, 12)}";
    }

    /// <summary>As in "12.3 for each unit higher".</summary>
    public static string? Price(BindingLimit limit) => limit.Price is { } price
        ? $"{Figures.Resolved(price, price / 100)} for each unit {(limit.IsUpper ? "higher" : "lower")}"
        : null;

    /// <summary>Bounds last, as they may be many. Within a kind, the dearest first.</summary>
    public static BindingLimit[] InOrder(Explanation explanation) =>
    [
        .. explanation.Limits.Where(limit => !limit.IsTotal)
            .OrderBy(limit => limit.Kind == LimitKind.Bound).ThenByDescending(limit => limit.Price ?? 0),
    ];

    /// <summary>Those that were not chosen, the best first.</summary>
    public static IEnumerable<string> Options(ExplainedVariable choice, string[] labels, string? chosen) =>
        from each in choice.Options.Zip(labels)
        where each.Second != chosen
        orderby each.First.Loss ?? double.PositiveInfinity
        select $"{Wording.Excerpt(each.Second, 40)} {Comparison(each.First)}";

    private static string Comparison(ComparedOption option) => option switch
    {
        { Calls: 0 } => "was not tried",
        { Loss: null } => "gave no result within the limits",
        { Loss: { } loss, StandardError: { } error } when loss < Solving.Significance.Likely * error =>
            $"may be as good ({Figures.Measured(loss, error)} worse)",
        { Loss: { } loss, StandardError: { } error } => $"is worse by {Figures.Measured(loss, error)}",
        { Loss: > 0 and var loss } => $"is worse by {Figures.Resolved(loss, loss / 100)}",
        _ => "is as good",
    };
}
