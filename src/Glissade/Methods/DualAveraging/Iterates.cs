using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// The paper's three sequences, without its constants. Slopes are measured at z, y takes a proximal step, and x
/// averages y. The step starts from a slow anchor along the sum of recent gradients (dual averaging: Nesterov, 2009),
/// so noise cancels before the set is met. Its length is a radius that follows y's travel, over the gradients' spread.
/// </summary>
internal sealed class Iterates(Leg leg, DiagonalMetric metric, AdaptiveParameters parameters)
{
    // The rate at which old gradients fade from their spread, as in AdaptiveParameters.
    private const double SpreadRate = 6;

    // Momentum and the growing radius add to an overshoot, so it counts once for each gradient out, up to this many.
    private const double MostRedundancy = 4;

    // What a retreat leaves of the radius.
    private const double RetreatFactor = 0.7;

    private readonly double[] x = [.. leg.Start], y = [.. leg.Start], z = [.. leg.Start], anchor = [.. leg.Start];
    private readonly double[] sum = new double[leg.Start.Length], total = new double[leg.Start.Length];
    private readonly Backtracking backtracking = new(leg.Region, leg.Start);
    private double spread;
    private long k;

    public double[] X => x;

    public ReadOnlySpan<double> Z => z;

    public double Radius { get; set; } = parameters.FirstRadius * leg.Diameter;

    /// <summary>
    /// The diameter of the part of the set that is being searched: the leg's, and twice the way so far.
    /// </summary>
    public double Extent =>
        leg.Diameter < leg.Domain.Diameter()
            ? Math.Min(leg.Diameter + 2 * Vec.Distance(x, leg.Start), leg.Domain.Diameter())
            : leg.Diameter;

    /// <summary>The sum of all gradients, in a run whose steps overlap.</summary>
    public ReadOnlySpan<double> Total => total;

    public bool HasMoved => k > 0;

    /// <summary>Takes the gradient estimated at z, and the squared length of its random part.</summary>
    /// <remarks>If steps overlap, also <see cref="Total"/> as it was when z was read, and how many are out.</remarks>
    public void Step(ReadOnlySpan<double> gradient, double variance, double[]? totalThen, int othersOut)
    {
        backtracking.Succeed(z);
        if (spread + variance == 0)
            return;
        k++;
        var redundancy = totalThen is null ? 0 : Math.Min(othersOut, MostRedundancy) * Redundancy(gradient, totalThen);
        spread = Decay(SpreadRate) * spread + variance + redundancy;
        Vec.Move(gradient, Decay(parameters.GradientRate), sum, sum);
        metric.ProximalStep(anchor, parameters.Step * Radius / Math.Sqrt(spread), sum, y);

        var reach = parameters.Growth * metric.Distance(anchor, y);
        Radius = Math.Min(Extent, Math.Max(Decay(parameters.RadiusRate) * Radius, reach));
        Vec.Blend(y, anchor, Decay(parameters.AnchorRate), anchor);
        Vec.Blend(y, x, (k - 1) / (k + parameters.AverageRate), x);
        if (leg.Region.Excludes(x))
            leg.Region.Project(x);
        Vec.Blend(x, y, parameters.Lead, z);
    }

    /// <summary>The probes about z gave no slope. Unless the region corrects that, it forgets its momentum.</summary>
    public void Retreat()
    {
        backtracking.Fail();
        backtracking.Retreat(x);
        backtracking.Retreat(z);
        if (backtracking.Failures == 0)
            return;
        backtracking.LastAnswered.CopyTo(anchor);
        Array.Clear(sum);
        Radius *= RetreatFactor;
    }

    /// <summary>Goes back to a better point, with shorter steps and no momentum.</summary>
    public void ReturnTo(ReadOnlySpan<double> point)
    {
        Radius = Math.Min(Radius, Vec.Distance(x, point)) / 2;
        foreach (var iterate in (ReadOnlySpan<double[]>)[x, y, z, anchor])
            point.CopyTo(iterate);
        Array.Clear(sum);
    }

    /// <summary>
    /// A late gradient repeats the steps that were taken while it was out, and together they would overshoot. So its
    /// product with them is added to the spread (McMahan and Streeter, 2014).
    /// </summary>
    private double Redundancy(ReadOnlySpan<double> gradient, double[] totalThen)
    {
        Vec.Subtract(total, totalThen, totalThen);
        Vec.Move(total, 1, gradient, total);
        var apart = metric.SquaredLength(totalThen) + metric.SquaredLength(gradient);
        Vec.Move(totalThen, 1, gradient, totalThen);
        return Math.Max(metric.SquaredLength(totalThen) - apart, 0);
    }

    private double Decay(double rate) => k / (k + rate);
}
