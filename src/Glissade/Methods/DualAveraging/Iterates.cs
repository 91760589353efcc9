using Glissade.Failures;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// The paper's three sequences, without its constants. Slopes are measured at z, y takes a proximal step, and x
/// averages y. The step starts from a slow anchor along the sum of recent gradients (dual averaging: Nesterov, 2009),
/// so noise cancels before the set is met. Its length is a radius that follows y's travel, over the gradients' spread.
/// </summary>
internal sealed class Iterates(Domain domain, DiagonalMetric metric, AdaptiveParameters parameters, double[] start)
{
    private const double SpreadRate = 6;

    private readonly double[] x = [.. start], y = [.. start], z = [.. start], anchor = [.. start], lastAnswered = [.. start];
    private readonly double[] sum = new double[start.Length];
    private readonly double diameter = domain.Diameter();
    private double spread;
    private long k;

    public ReadOnlySpan<double> X => x;

    public ReadOnlySpan<double> Z => z;

    public double Radius { get; set; } = parameters.FirstRadius * domain.Diameter();

    public bool HasMoved => k > 0;

    /// <summary>Takes the gradient estimated at z, and the squared length of its random part.</summary>
    public void Step(ReadOnlySpan<double> gradient, double variance)
    {
        z.CopyTo(lastAnswered);
        if (spread + variance == 0)
            return;
        k++;
        spread = Decay(SpreadRate) * spread + variance;
        Vec.Move(gradient, Decay(parameters.GradientRate), sum, sum);
        metric.ProximalStep(anchor, parameters.Step * Radius / Math.Sqrt(spread), sum, y);

        var reach = parameters.Growth * metric.Distance(anchor, y);
        Radius = Math.Min(diameter, Math.Max(Decay(parameters.RadiusRate) * Radius, reach));
        Vec.Blend(y, anchor, Decay(parameters.AnchorRate), anchor);
        Vec.Blend(y, x, (k - 1) / (k + parameters.AverageRate), x);
        Vec.Blend(x, y, parameters.Lead, z);
    }

    /// <summary>The objective fails at z: goes back towards where it last answered, with less haste.</summary>
    public void Retreat()
    {
        Vec.Blend(lastAnswered, x, 0.5, x);
        Vec.Blend(lastAnswered, z, 0.25, z);
        lastAnswered.CopyTo(anchor);
        Array.Clear(sum);
        Radius *= 0.7;
    }

    public void KeepInside(HiddenConstraints constraints)
    {
        constraints.Project(z);
        constraints.Project(x);
    }

    private double Decay(double rate) => k / (k + rate);
}
