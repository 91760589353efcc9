namespace Glissade;

/// <summary>The residuals at the answer of a fit, and how well the data determine its parameters.</summary>
public sealed class FitResult
{
    internal FitResult()
    {
    }

    /// <summary>
    /// One for each number that a call returns, divided by any error; under noise, the mean of fresh calls. NaN where
    /// an observation is missing. Empty if no call at the answer gave any.
    /// </summary>
    public IReadOnlyList<double> Residuals { get; internal init; } = [];

    /// <summary>Likewise, what the model gave for <see cref="FitOptions.Observed"/>. Empty without those.</summary>
    public IReadOnlyList<double> Predictions { get; internal init; } = [];

    /// <summary>
    /// For each variable, in its own units. Null where the calls cannot tell, for which <see cref="Solution.Notes"/>
    /// give the reason, and for any loss but <see cref="Loss.Squared"/>.
    /// </summary>
    public IReadOnlyList<double?> StandardErrors { get; internal init; } = [];

    /// <summary>
    /// The correlations of the estimates, with null for a variable that has no standard error. Null if none has one.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double?>>? Correlation { get; internal init; }

    /// <summary>The indices of the variables that can move, alone or together, with no change in the fit.</summary>
    public IReadOnlyList<int> Undetermined { get; internal init; } = [];

    /// <summary>
    /// The number of observations less that of the directions which they determine; null if those were not measured.
    /// </summary>
    public int? DegreesOfFreedom { get; internal init; }
}
