using Glissade.Recording;

namespace Glissade.Reporting;

/// <summary>How the summary and the page put an answer into words.</summary>
internal static class Phrases
{
    private const int LongestLine = 240;

    public static string Value(Entry.Answer answer) => answer switch
    {
        { Value: { } value, StandardError: > 0 and var error } => Figures.Measured(value, error),
        { Value: { } value } => Figures.Resolved(value, 1e-4 * Math.Abs(answer.Improvement ?? 0), leastDigits: 7),
        { Estimate: { } estimate } => $"about {Figures.Number(estimate, 4)}",
        _ => "not measured",
    };

    /// <summary>With digits enough for a hundredth of its width.</summary>
    public static string Interval((double Low, double High) ends)
    {
        var resolution = (ends.High - ends.Low) / 100;
        return $"{Figures.Resolved(ends.Low, resolution)} to {Figures.Resolved(ends.High, resolution)}";
    }

    /// <summary>What its interval means.</summary>
    public static string Coverage(Entry.Answer answer) => answer.Predicted == true
        ? "which the model expects to hold the true mean with a chance of 95%"
        : "which covers the true mean in 95% of runs";

    /// <summary>By how much the answer beats the start, if that was measured.</summary>
    public static string? Gain(Entry.Answer answer) => answer switch
    {
        // Noise that a shared scenario cancels leaves only rounding.
        { Improvement: { } gain, ImprovementError: { } error } when error > 1e-7 * Math.Abs(gain) =>
            Figures.Measured(gain, error),
        { Improvement: { } gain } => Figures.Number(gain),
        _ => null,
    };

    /// <summary>What the <see cref="Gain"/> is measured from, and any doubt about it.</summary>
    public static string? Start(Entry.Answer answer, Goal goal)
    {
        if (answer is not { Value: { } value, Improvement: { } gain, ImprovementError: var error })
            return null;
        var start = goal == Goal.Maximize ? value - gain : value + gain;
        var loss = answer.Outputs is null ? ", which was better" : ", which was better but for any limits on outputs";
        var doubt = Math.Abs(gain) < 2 * error ? ", so within the noise" : gain < 0 ? loss : "";
        var from = answer.StandardError is > 0 and var spread
            ? $"about {Figures.Resolved(start, spread / 10)}"
            : Figures.Resolved(start, 1e-4 * gain, leastDigits: 6);
        return $"from {from} at the start{doubt}";
    }

    public static string? Gap(Entry.Answer answer, Goal goal)
    {
        var shape = goal == Goal.Maximize ? "concave" : "convex";
        return answer.Gap is { } gap
            ? $"within {Figures.Number(gap, 2)} of the optimum, if the objective is {shape}"
            : null;
    }

    /// <summary>A failure in one line: what happened, and the program's error or else the last thing it said.</summary>
    public static string OneLine(string failure)
    {
        var lines = failure.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (lines is not [var happened, .. { Length: > 0 } said])
            return Wording.Excerpt(string.Concat(lines), LongestLine);
        var index = ErrorLine.Find(said) ?? said.Length - 1;
        var quoted = said.Skip(index).Take(said[index].EndsWith(':') ? 2 : 1);
        return Wording.Excerpt(string.Join(' ', quoted.Prepend(happened)), LongestLine);
    }

    public static string Stop(StopReason stop, bool hasConverged) => stop switch
    {
        StopReason.Budget => "the budget is spent",
        StopReason.Converged => hasConverged ? "converged" : "more calls would not help",
        StopReason.Time => "the time limit was reached",
        StopReason.Cancelled => "interrupted",
        StopReason.Target => "the target was reached",
        StopReason.Waiting => "waiting for more trials",
        StopReason.Unbounded => "the objective seems to improve without end",
        _ => "the objective kept failing",
    };

    public static string Noise(Noise noise) => noise switch
    {
        Glissade.Noise.None => "exact objective",
        Glissade.Noise.Seeded => "seeded noise",
        Glissade.Noise.Independent => "independent noise",
        _ => "noise not known",
    };

    /// <summary>A place in a variable's range, with digits enough for a narrow range far from zero.</summary>
    public static string Place(double value, double range) => Figures.Resolved(value, 1e-4 * range, leastDigits: 6);

    /// <summary>
    /// The variables of an answer, by index. Averaged steps leave tiny values where a sparse answer has zeros, whose
    /// digits would hide the variables that matter.
    /// </summary>
    public static Func<int, string> Variables(double[] x, Extent extent)
    {
        var largest = extent.NumberIndices.Select(i => x[i]).DefaultIfEmpty().Max(Math.Abs);
        return i => extent.Label(x, i) is { } label ? (label.Trim() == label && label != "" ? label : $"\"{label}\"")
            : extent.IsDiscrete(i)
                ? (double.IsInteger(x[i]) ? x[i].ToString("F0", null) : Figures.Number(x[i], digits: 15))
            : !extent.IsPlain(i) ? Place(x[i], Math.Abs(x[i]))
            : x[i] != 0 && Math.Abs(x[i]) < 1e-5 * Math.Min(largest, extent.Range(i)) ? "~0"
            : Place(x[i], extent.Range(i));
    }

    /// <summary>The numbers to list: all in their own order if they fit, and otherwise the largest.</summary>
    public static int[] Listed(double[] x, int[] numbers, int room) =>
        numbers.Length <= room ? numbers : [.. numbers.OrderByDescending(i => Math.Abs(x[i])).Take(room / 2)];
}
