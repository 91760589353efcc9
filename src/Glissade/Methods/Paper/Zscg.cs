using Glissade.Estimators;
using Glissade.Methods.Paper;
using Glissade.Numerics;
using Glissade.Solving;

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

    /// <summary>
    /// ν: the step of a difference. If null, D / ((d + 5)^1.5 (k + 1)) in iteration k, or a wider one where every
    /// call has noise of its own.
    /// </summary>
    public double? Smoothing { get; init; }

    /// <summary>p: the norm, 1 or 2, in which the set's diameter D is measured.</summary>
    public int Norm { get; init; } = 2;

    /// <summary>How a pair of calls becomes a gradient.</summary>
    public Estimator Estimator { get; init; } = Estimator.GaussianForward;

    internal override bool IsReference => true;

    internal override void Validate()
    {
        Require.That(Smoothing is null or (> 0 and < double.PositiveInfinity), Smoothing, "a finite number above zero");
        Require.That(Batch.Directions is null or >= 1, Batch, "at least 1");
        Require.That(Norm is 1 or 2, Norm, "1 or 2");
        Require.That(Enum.IsDefined(Estimator), Estimator, "one of the estimators");
    }

    internal override IEnumerable<Probes> Steps(Leg leg)
    {
        var context = leg.Context;
        var gradient = new BatchGradient(context, Estimator);
        var defaults = new Defaults(context, gradient);
        var diameter = context.Domain.Diameter(Norm);

        // A Gaussian difference has d + 5 times the second moment of the objective's own gradient.
        var spread = context.Options.HasGradient ? 1 : gradient.Samples.VarianceFactor + 5.0;
        double[] x = [.. context.Start], vertex = [.. x];
        for (var k = 1L; ;)
        {
            // The error of a noisy vertex does not average out, so the batch has to grow faster than in sliding.
            var batch = Batch.Directions
                ?? (Batch.IsTheory ? (long)(spread * (k + 1) * (k + 1)) : defaults.Batch(k, power: 2));
            var nu = Smoothing ?? (context.Noise.Kind == Noise.Independent
                ? defaults.Smoothing(k)
                : diameter / (spread * Math.Sqrt(spread) * (k + 1)));
            while (!gradient.TryBegin(x, batch, nu))
                yield return Probes.OutOfBudget;
            while (gradient.MoveNext())
                yield return gradient.Samples;
            if (gradient.HasFailed)
            {
                gradient.Retreat(x);
                continue;
            }
            context.Domain.MinimizeLinear(gradient.Mean, vertex);
            Vec.Blend(x, vertex, 2.0 / (k + 1), x);
            context.Advance(x, gradient.Value);
            k++;
        }
    }
}
