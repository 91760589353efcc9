using Glissade.Cuts;
using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.ProximalBundle;

/// <summary>
/// Tries the proximal step of one metric, and then a few longer or shorter ones. A value costs one call and a plane
/// costs d, so it pays to look around before the next plane is measured.
/// </summary>
internal sealed class CurveSearch(Domain domain, Metric metric, CuttingPlaneModel planes, HiddenConstraints constraints, BoundarySingularity singularity)
{
    private readonly BundleStep step = new(domain, metric, planes, constraints);
    private readonly double[] trial = new double[domain.Dimension], last = new double[domain.Dimension];
    private double predicted, stretch, least;
    private bool isShrinking;

    public double Tau { get; set; }

    /// <summary>The point to evaluate next, while <see cref="IsActive"/>.</summary>
    public ReadOnlySpan<double> Trial => trial;

    public bool IsActive { get; private set; }

    /// <summary>The decrease that the model predicted for the first trial.</summary>
    public double PredictedReduction { get; private set; }

    /// <summary>The share of that promise which came true.</summary>
    public double ReductionRatio { get; private set; }

    /// <summary>The multiple of <see cref="Tau"/> that did best.</summary>
    public double BestFactor { get; private set; }

    public void Begin()
    {
        step.Refresh();
        Aim(Tau);
        PredictedReduction = predicted;
        (stretch, BestFactor, least, ReductionRatio, isShrinking) = (1, 1, double.PositiveInfinity, double.NaN, false);
        IsActive = PredictedReduction > 0;
    }

    public void Tell(double value)
    {
        var ratio = double.IsNaN(value) ? -3 : (planes.Value - value) / predicted;
        if (double.IsNaN(ReductionRatio))
            ReductionRatio = ratio;
        var hasPassedTheBest = !(value < least) && least < planes.Value;
        if (value < least)
            (least, BestFactor) = (value, stretch);

        // The lowest point of the parabola that has the model's slope and passes through this value.
        var factor = Math.Clamp(0.5 / Math.Max(1 - ratio, 0), 0.2, 4);
        isShrinking |= factor < 1;
        stretch *= factor;
        IsActive = !hasPassedTheBest && Math.Abs(factor - 1) > 0.1 && (isShrinking ? Shrink(factor) : Extend());
    }

    /// <summary>Sets the next τ. A mere lack of progress is no reason to shorten it: a plane was missing.</summary>
    /// <param name="floor">The least decrease that can be told from noise.</param>
    /// <param name="growth">The power of a successful stretch that is kept.</param>
    /// <param name="retreat">The factor after a step that did much harm.</param>
    public void Adjust(double floor, double growth, double retreat) => Tau *= this switch
    {
        // The step was lost to rounding, which grows with τ.
        _ when PredictedReduction < -floor => 0.5,
        _ when PredictedReduction <= floor => 3,
        { BestFactor: > 1 } => Math.Pow(BestFactor, growth),
        _ => ReductionRatio < -2 ? retreat : 1,
    };

    private void Aim(double tau)
    {
        predicted = step.Solve(tau, trial);
        if (singularity.Swallows(trial))
            Shrink(0.7);
    }

    private bool Shrink(double factor)
    {
        Vec.Blend(planes.Center, trial, factor, trial);
        predicted *= factor;
        return factor < 1;
    }

    private bool Extend()
    {
        trial.CopyTo(last);
        Aim(stretch * Tau);
        return predicted > 0 && Vec.Distance(last, trial) > 0.01 * Vec.Distance(planes.Center, trial);
    }
}
