using Glissade.Numerics;

namespace Glissade;

/// <summary>
/// Makes a run a fit: a call returns residuals in place of a value, and their loss is minimised. Under noise that is
/// the loss of the mean residuals.
/// </summary>
public sealed record FitOptions
{
    /// <summary>How the residuals add up to a value.</summary>
    public Loss Loss { get; init; }

    /// <summary>
    /// If given, a call returns a prediction of each of these, and its residual is the prediction less the observation.
    /// NaN is one that is missing, and its prediction is ignored. The run takes a copy.
    /// </summary>
    public IReadOnlyList<double>? Observed { get; init; }

    /// <summary>
    /// The standard deviation of each observation, by which its residual is divided. The standard errors of the
    /// parameters then rest on these, and otherwise on the scatter of the residuals.
    /// </summary>
    public IReadOnlyList<double>? Errors { get; init; }

    /// <summary>Tells one set of observations and errors from another. NaN has many patterns of bits.</summary>
    internal uint? Hash => Observed is null && Errors is null
        ? null
        : (uint)Vec.Hash(Array.ConvertAll<double, double>(
            [.. Observed ?? [], double.NaN, .. Errors ?? []], each => double.MinNumber(each, double.MaxValue)));

    internal void Validate()
    {
        Require.That(Enum.IsDefined(Loss), Loss, "Squared, Absolute or Largest");
        if (Observed is not null && Observed.All(double.IsNaN))
            throw Numbers.Refusal(nameof(Observed), $"Observed has no number, but must have at least one.");
        if (Observed is not null && Errors is not null && Errors.Count != Observed.Count)
        {
            throw Numbers.Refusal(
                nameof(Errors), $"Errors has {Errors.Count} numbers, but must have {Observed.Count}, as Observed has.");
        }
        Require.That(Errors is not { Count: 0 }, "empty", "null, or one number for each residual", nameof(Errors));
        for (var i = 0; i < (Observed ?? Errors)?.Count; i++)
        {
            var observed = Observed?[i] ?? 0;
            if (double.IsInfinity(observed))
                throw Numbers.Refusal(nameof(Observed), $"Observation {i + 1} is {observed}, but must be finite.");
            if (!double.IsNaN(observed) && Errors?[i] is { } error && !(error > 0 && double.IsNormal(error)))
            {
                throw Numbers.Refusal(
                    nameof(Errors), $"The error of observation {i + 1} is {error}, but must be finite and above zero.");
            }
        }
    }
}

/// <summary>How the residuals of a fit add up to a value.</summary>
public enum Loss
{
    /// <summary>The sum of their squares.</summary>
    Squared,

    /// <summary>The sum of their sizes, which a few wild observations do not sway.</summary>
    Absolute,

    /// <summary>The largest of their sizes.</summary>
    Largest,
}
