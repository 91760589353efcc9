namespace Glissade;

/// <summary>The state of a run after an iteration, in the user's units and sign.</summary>
public sealed class Snapshot
{
    internal Snapshot() { }

    /// <summary>The method's current point.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>The objective at or near <see cref="X"/>, judged from the calls made there: a guide, no more.</summary>
    public double Value { get; internal init; }

    /// <summary>As <see cref="Solution.Gap"/>, before the check that values are exact there.</summary>
    public double? Gap { get; internal init; }

    /// <summary>The iterations completed.</summary>
    public long Iterations { get; internal init; }

    /// <summary>The calls made.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The calls that gave no number.</summary>
    public long Failures { get; internal init; }
}
