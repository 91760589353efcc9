namespace Glissade;

/// <summary>
/// The zeroth-order stochastic conditional gradient method (Balasubramanian and Ghadimi, 2022): Frank–Wolfe steps of
/// 2 / (k + 1) on an estimated gradient. It is the baseline of the paper behind <see cref="ZoScgs"/>.
/// </summary>
public sealed class Zscg : Method
{
    /// <inheritdoc/>
    public override string Name => "zscg";

    /// <summary>The directions of an iteration. In theory, (d + 5)(k + 1)² in iteration k.</summary>
    public BatchSize Batch { get; init; }

    /// <summary>ν: the step of a difference. If null, D / ((d + 5)^1.5 (k + 1)) in iteration k.</summary>
    public double? Smoothing { get; init; }

    /// <summary>p: the norm, 1 or 2, in which the set's diameter D is measured.</summary>
    public int Norm { get; init; } = 2;

    /// <summary>How a pair of calls becomes a gradient.</summary>
    public Estimator Estimator { get; init; } = Estimator.GaussianForward;

    internal override void Validate()
    {
        Require.That(Smoothing is null or (> 0 and < double.PositiveInfinity), Smoothing, "a finite number above zero");
        Require.That(Batch.Directions is null or >= 1, Batch, "at least 1");
        Require.That(Norm is 1 or 2, Norm, "1 or 2");
        Require.That(Enum.IsDefined(Estimator), Estimator, "one of the estimators");
    }

    internal override IEnumerable<Probes> Steps(Run run) => new Adaptive().Steps(run);
}
