namespace Glissade.Reporting;

/// <summary>How the summary, its warnings and the page put an output into words.</summary>
internal static class OutputPhrases
{
    public static string Value(MeasuredOutput measured) => measured switch
    {
        { Value: double.NaN } => "not measured",
        { StandardError: > 0 and var error } => Figures.Measured(measured.Value, error),

        // A broken limit must not look like a met one.
        { Feasibility: Feasibility.Broken } => Figures.Resolved(measured.Value, Distance(measured), 6),
        _ => Figures.Resolved(measured.Value, double.PositiveInfinity, 6),
    };

    /// <summary>Empty if there is none.</summary>
    public static string Limit(Output output) =>
        output.Tolerance is { } tolerance ? $"{Bounds(output)}, within {Bound(tolerance)}" : Bounds(output);

    /// <summary>The value, and any interval about it.</summary>
    public static string Measure(MeasuredOutput measured) =>
        Value(measured) + (measured.Interval is { } interval ? $" (95%: {Phrases.Interval(interval)})" : "");

    /// <summary>Empty if there is no limit.</summary>
    public static string State(MeasuredOutput measured) => measured switch
    {
        { Output.IsLimited: false } => "",
        { Value: double.NaN } => "not known to be met",
        { Feasibility: Feasibility.Broken } => "not met",
        { Feasibility: Feasibility.Unproven } => "unproven",
        _ => measured.IsBinding ? "met, and binds" : "met",
    };

    /// <summary>The limit that an output is nearest to, as an inequality.</summary>
    public static string Binding(MeasuredOutput measured)
    {
        var (output, bound) = (measured.Output, Nearest(measured));
        var relation = output.AtLeast == output.AtMost ? "=" : bound == output.AtMost ? "<=" : ">=";
        return $"{output.Name} {relation} {Bound(bound)}";
    }

    /// <summary>Null if every limit is met.</summary>
    public static string? Warning(IEnumerable<MeasuredOutput> outputs, bool isPredicted = false)
    {
        var unmet = outputs.Where(output => !output.IsMet).ToList();
        var list = string.Join(
            "; ", unmet.Select(each => $"{each.Output.Name} is {Measure(each)}, but must be {Limit(each.Output)}"));
        var names = string.Join(", ", unmet.Select(each => each.Output.Name));
        return unmet.Count == 0 ? null
            : unmet.TrueForAll(each => double.IsNaN(each.Value))
                ? $"The answer is not known to meet the limits: {list}."
            : isPredicted ? $"The best setting is not yet predicted to be safely within its limits on {names}."
            : unmet.TrueForAll(each => each.Feasibility == Feasibility.Unproven)
                ? $"The answer may meet its limits, but that is unproven: {list}. {Remedy(unmet)}"
            : unmet.Exists(each => each.StandardError is not null)
                ? $"No point was shown to meet every limit. By fresh calls at the answer, {list}."
            : $"No point was found that meets every limit. At the answer, which came nearest, {list}.";
    }

    private static string Remedy(List<MeasuredOutput> unproven) =>
        unproven.Where(each => each.StandardError > 0).Select(each => each.Output)
            .Any(output => output.Tolerance is null && output.AtLeast == output.AtMost)
            ? "A noisy output can be shown to equal a number only within a 'tolerance'."
            : "More calls at the answer would tell.";

    private static string Bounds(Output output) => (output.AtLeast, output.AtMost) switch
    {
        ({ } least, { } most) when least == most => $"equal to {Bound(least)}",
        ({ } least, { } most) => $"from {Bound(least)} to {Bound(most)}",
        ({ } least, null) => $"at least {Bound(least)}",
        (null, { } most) => $"at most {Bound(most)}",
        _ => "",
    };

    private static string Bound(double bound) => Figures.Number(bound, 12);

    private static double Distance(MeasuredOutput measured) => Math.Abs(measured.Value - Nearest(measured));

    private static double Nearest(MeasuredOutput measured) => new[] { measured.Output.AtLeast, measured.Output.AtMost }
        .OfType<double>().MinBy(bound => Math.Abs(bound - measured.Value));
}
