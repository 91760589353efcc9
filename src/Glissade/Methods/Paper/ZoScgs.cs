namespace Glissade;

/// <summary>
/// Zero-order stochastic conditional gradient sliding (Lobanov, Anikin, Gasnikov, Gornov and Chukanov, 2023). With
/// <see cref="Smoothness"/> it follows the paper's smooth schedule, and with <see cref="Epsilon"/> and
/// <see cref="Lipschitz"/> that of its Theorem 1. Constants that are missing are estimated from a few calls.
/// </summary>
public sealed class ZoScgs : Method
{
    /// <inheritdoc/>
    public override string Name => "zo-scgs";

    /// <summary>L: the Lipschitz constant of the gradient, in the norm <see cref="Norm"/>.</summary>
    public double? Smoothness { get; init; }

    /// <summary>ε: the accuracy wanted, in the objective's units.</summary>
    public double? Epsilon { get; init; }

    /// <summary>M₂: the Lipschitz constant of the objective, in the 2-norm.</summary>
    public double? Lipschitz { get; init; }

    /// <summary>B: the directions of an iteration.</summary>
    public BatchSize Batch { get; init; }

    /// <summary>γ: how far a probe lies from the point whose gradient is wanted.</summary>
    public double? Smoothing { get; init; }

    /// <summary>p: the norm, 1 or 2, in which the set's diameter and the constants are measured.</summary>
    public int Norm { get; init; } = 2;

    /// <summary>How a pair of calls becomes a gradient.</summary>
    public Estimator Estimator { get; init; } = Estimator.SphereCentral;

    /// <summary>
    /// Takes the proximal step by Algorithm 2 as printed. By default a faster route finds a point that passes the same
    /// test.
    /// </summary>
    public bool PrintedInnerLoop { get; init; }

    internal override void Validate()
    {
        const string Positive = "a finite number above zero";
        Require.That(Smoothness is null or (> 0 and < double.PositiveInfinity), Smoothness, Positive);
        Require.That(Epsilon is null or (> 0 and < double.PositiveInfinity), Epsilon, Positive);
        Require.That(Lipschitz is null or (> 0 and < double.PositiveInfinity), Lipschitz, Positive);
        Require.That(Smoothing is null or (> 0 and < double.PositiveInfinity), Smoothing, Positive);
        Require.That(Batch.Directions is null or >= 1, Batch, "at least 1");
        Require.That(Norm is 1 or 2, Norm, "1 or 2");
        Require.That(Enum.IsDefined(Estimator), Estimator, "one of the estimators");
    }

    internal override IEnumerable<Probes> Steps(Run run) => new Adaptive().Steps(run);
}
