namespace Glissade;

/// <summary>A call that was made before the run, in the user's units and sign.</summary>
/// <param name="x">The point.</param>
/// <param name="value">The objective there, or NaN if it gave none.</param>
public sealed class EarlierCall(IReadOnlyList<double> x, double value)
{
    /// <summary>The point.</summary>
    public IReadOnlyList<double> X { get; } = x ?? throw new ArgumentNullException(nameof(x));

    /// <summary>The objective there, or NaN if it gave none.</summary>
    public double Value { get; } = value;

    /// <summary>That of the value, if it is known.</summary>
    public double? StandardError { get; init; }

    /// <summary>One number for each of <see cref="OptimizerOptions.Outputs"/>, with NaN for one not known.</summary>
    public IReadOnlyList<double> Outputs { get; init; } = [];

    /// <summary>
    /// In a fit, what the objective returned: residuals, or the predictions of any <see cref="FitOptions.Observed"/>.
    /// Their loss then takes the place of <see cref="Value"/>.
    /// </summary>
    public IReadOnlyList<double> Residuals { get; init; } = [];

    /// <summary>The seed that the objective was given, if it is known.</summary>
    public int? Seed { get; init; }
}
