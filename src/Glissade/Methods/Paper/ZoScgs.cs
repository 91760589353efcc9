using Glissade.Estimators;
using Glissade.Methods.Paper;
using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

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

    /// <summary>M for p = 1: the Lipschitz constant in the 1-norm. If null, M₂, which is never smaller.</summary>
    public double? LipschitzL1 { get; init; }

    /// <summary>
    /// B: the directions of an iteration. With <see cref="Epsilon"/>, the default is <see cref="BatchSize.Theory"/>;
    /// with that batch and <see cref="Lipschitz"/> too, the run ends after the iterations of <see cref="Forecast"/>.
    /// </summary>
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

    internal bool HasTheoryBatch => Batch.IsTheory || (Batch == BatchSize.Auto && Epsilon is not null);

    /// <summary>The iterations and calls that the theorem asks for, to reach <see cref="Epsilon"/> on a set.</summary>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="definedOutside">As <see cref="OptimizerOptions.DefinedOutside"/>, which the paper assumes.</param>
    /// <exception cref="ArgumentException">
    /// <see cref="Epsilon"/> or <see cref="Lipschitz"/> is missing, or a setting is out of range.
    /// </exception>
    public Forecast Forecast(ConvexSet set, bool definedOutside = false)
    {
        ArgumentNullException.ThrowIfNull(set);
        Validate();
        Require.That(Epsilon is not null, "missing", "given for a forecast", nameof(Epsilon));
        Require.That(Lipschitz is not null, "missing", "given for a forecast", nameof(Lipschitz));
        var domain = new Domain(set);
        if (domain.AffineDimension == 0)
            return default;
        var d = new Subspace(domain, definedOutside).AffineDimension;
        var schedule = new Schedule(this, d, domain.Diameter(Norm), Lipschitz.GetValueOrDefault());
        var directions = (double?)Batch.Directions * schedule.Iterations ?? schedule.Directions();
        return new(schedule.Iterations, (long)(2 * directions));
    }

    internal override bool IsReference => true;

    internal override void Validate()
    {
        const string Positive = "a finite number above zero";
        Require.That(Smoothness is null or (> 0 and < double.PositiveInfinity), Smoothness, Positive);
        Require.That(Epsilon is null or (> 0 and < double.PositiveInfinity), Epsilon, Positive);
        Require.That(Lipschitz is null or (> 0 and < double.PositiveInfinity), Lipschitz, Positive);
        Require.That(LipschitzL1 is null or (> 0 and < double.PositiveInfinity), LipschitzL1, Positive);
        Require.That(Smoothing is null or (> 0 and < double.PositiveInfinity), Smoothing, Positive);
        Require.That(Batch.Directions is null or >= 1, Batch, "at least 1");
        Require.That(Norm is 1 or 2, Norm, "1 or 2");
        Require.That(Enum.IsDefined(Estimator), Estimator, "one of the estimators");
    }

    /// <summary>Algorithm 1.</summary>
    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        var context = leg.Context;
        var gradient = new BatchGradient(context, Estimator);
        var tuning = new Tuning(this, context, gradient);
        foreach (var probes in tuning.Prepare())
            yield return probes;

        var sliding = new Sliding(context.Domain, PrintedInnerLoop);
        double[] x = [.. context.Start], y = [.. x], z = [.. x];
        for (var k = 1L; k <= tuning.Iterations;)
        {
            var (zeta, eta, beta, batch, gamma) = tuning[k];
            Vec.Blend(x, y, zeta, z);
            while (!gradient.TryBegin(z, batch, gamma))
                yield return Probes.OutOfBudget;
            while (gradient.MoveNext())
                yield return gradient.Samples;
            if (gradient.HasFailed)
            {
                gradient.Retreat(x);
                gradient.Retreat(y);
                continue;
            }
            if (!sliding.Step(gradient.Mean, y, eta, beta))
                context.Note("An inner step of zo-scgs reached its cap on linear minimisations before its tolerance.");
            Vec.Blend(x, y, zeta, x);
            context.Advance(x, gradient.Value);
            k++;
        }
    }
}
