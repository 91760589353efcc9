namespace Glissade;

/// <summary>
/// One experiment of a <see cref="Study"/>, in the user's units and sign. To tell of it, give the study a copy with
/// what has changed, as in <c>trial with { Value = 3.1 }</c>.
/// </summary>
/// <param name="X">The setting: as it was asked for, or as it was really run.</param>
public sealed record Trial(IReadOnlyList<double> X)
{
    /// <summary>From 1 on. A trial of your own has 0 until the study has numbered it.</summary>
    public int Id { get; init; }

    /// <summary>The setting by name. Null unless it comes from a study of a <see cref="Glissade.Space"/>.</summary>
    public Parameters? Parameters => Space?.Read([.. X]);

    /// <summary>
    /// What was measured. NaN or an infinity says that the setting fails, and the study then keeps away from it. In a
    /// fit it can say only that.
    /// </summary>
    public double? Value { get; init; }

    /// <summary>That of the value, if it is known. The trial is weighted by it.</summary>
    public double? StandardError { get; init; }

    /// <summary>One for each of <see cref="OptimizerOptions.Outputs"/>, with NaN for one not known; or none.</summary>
    public IReadOnlyList<double> Outputs { get; init; } = [];

    /// <summary>In a fit, the residuals, or the predictions of any <see cref="FitOptions.Observed"/>.</summary>
    public IReadOnlyList<double> Residuals { get; init; } = [];

    /// <summary>Whether it is left out: it will not be run, or was spoilt through no fault of its setting.</summary>
    public bool IsSkipped { get; init; }

    /// <summary>Whether it still waits for its result.</summary>
    public bool IsOpen => !IsSkipped && Value is null && Residuals.Count == 0;

    internal bool HasResult => !IsSkipped && !IsOpen;

    internal bool HasFailed => !IsSkipped && !double.IsFinite(Value ?? 0);

    /// <summary>The answer that it was asked for to measure, if any.</summary>
    internal double[]? Confirms { get; init; }

    /// <summary>Where it was told from, if from a table.</summary>
    internal TrialSource? Source { get; init; }

    internal Space? Space { get; init; }

    /// <summary>Whether another has the same setting and says the same of it.</summary>
    internal bool Matches(Trial other) =>
        X.SequenceEqual(other.X) && Equals(Value, other.Value) && Equals(StandardError, other.StandardError)
        && Outputs.SequenceEqual(other.Outputs) && Residuals.SequenceEqual(other.Residuals)
        && IsSkipped == other.IsSkipped;
}

/// <summary>What it takes to know a row when its table is told again. These names are the stored format.</summary>
/// <param name="File">The table's name.</param>
/// <param name="Sheet">A number that a table shares with its later editions.</param>
/// <param name="IsNumbered">Whether the row gave the trial's id.</param>
internal sealed record TrialSource(string File, int Sheet, bool IsNumbered);
