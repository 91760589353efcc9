namespace Glissade;

/// <summary>An output at the answer, measured by the same calls as <see cref="Solution.Value"/>.</summary>
public sealed class MeasuredOutput
{
    internal MeasuredOutput(Output output) => Output = output;

    /// <summary>Its name and its limits.</summary>
    public Output Output { get; }

    /// <summary>Under noise, the mean of fresh calls. NaN if no call gave it.</summary>
    public double Value { get; internal init; }

    /// <summary>The standard error of <see cref="Value"/>; null for an exact objective or a single call.</summary>
    public double? StandardError { get; internal init; }

    /// <inheritdoc cref="Solution.Interval"/>
    public (double Low, double High)? Interval { get; internal init; }

    /// <summary>Whether it is shown to be within its limits, or outside them. Met if it has none.</summary>
    public Feasibility Feasibility { get; internal init; }

    /// <summary>Whether <see cref="Feasibility"/> is <see cref="Feasibility.Met"/>.</summary>
    public bool IsMet => Feasibility == Feasibility.Met;

    /// <summary>
    /// Whether a limit that is not broken holds the answer back: the output rests on it, or a better neighbour in whole
    /// numbers breaks it.
    /// </summary>
    public bool IsBinding { get; internal init; }
}
