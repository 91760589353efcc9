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

    /// <summary>
    /// Whether it is within its limits or, under noise, within two standard errors of them. False for a limited output
    /// that was not measured.
    /// </summary>
    public bool IsMet { get; internal init; }

    /// <summary>
    /// Whether a limit is met and holds the answer back: the output rests on it, or a better neighbour in whole numbers
    /// breaks it.
    /// </summary>
    public bool IsBinding { get; internal init; }
}
