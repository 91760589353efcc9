using Glissade.Estimators;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Paper;

/// <summary>
/// What the paper's methods use for a setting that was left out. None of this is in the paper. The rules follow the
/// iteration and not the budget wherever they can, so that a run may be stopped or extended at any time.
/// </summary>
internal sealed class Defaults(SolverContext context, BatchGradient gradient)
{
    private readonly double diameter = context.Domain.Diameter();

    /// <summary>M₂, once <see cref="MeasureLipschitz"/> has ended.</summary>
    public double Lipschitz { get; private set; }

    /// <summary>
    /// Grows, so that the variance falls, but leaves even a short run some dozens of iterations: twice as many for
    /// Frank–Wolfe steps, which are not averaged.
    /// </summary>
    public long Batch(long k, int power)
    {
        var most = Math.Max(context.Budget / gradient.Samples.CallsPerSample / (32 * power), 1);
        return (long)Math.Min(Math.Ceiling(gradient.Samples.VarianceFactor * Math.Pow(k + 3.0, power) / 32), most);
    }

    /// <summary>Wide where every call has noise of its own, which a short difference would magnify.</summary>
    public double Smoothing(long k) =>
        diameter / gradient.Samples.Stride
            * (context.Noise.Kind == Noise.Independent ? 0.3 / Math.Cbrt(k + 3) : 0.01 / (k + 3));

    /// <summary>
    /// Takes the root mean square of the gradient at a few points, with at most a twentieth of the budget.
    /// </summary>
    public IEnumerable<Probes> MeasureLipschitz()
    {
        var varianceFactor = gradient.Samples.VarianceFactor;
        var rounds = Math.Clamp(gradient.Affordable / 20, gradient.Affordable > 1 ? 1 : 0, 8);
        var size = Math.Clamp(gradient.Affordable / 160, 1, Math.Min(varianceFactor, 32));
        double[] direction = new double[context.Start.Length], point = new double[context.Start.Length];
        var (length, count) = (0.0, 0);
        for (var round = rounds - 1; round >= 0; round--)
        {
            context.Random[0][round].FillGaussian(direction);
            context.Domain.MinimizeLinear(direction, point);
            Vec.Blend(context.Start, point, round > 0 ? 0.5 : 0, point);
            if (!gradient.TryBegin(point, size, Smoothing(1)))
                break;
            while (gradient.MoveNext())
                yield return gradient.Samples;
            if (gradient.HasFailed)
                continue;

            // A sum of squares would overflow on an objective of a huge scale, and vanish on a tiny one.
            foreach (var slope in gradient.Mean)
                length = double.Hypot(length, slope);
            count++;
        }

        // The mean of b samples has a second moment of (1 + (d − 1) / b) M₂².
        Lipschitz = length > 0 ? length / Math.Sqrt(count * (1 + (varianceFactor - 1.0) / size)) : 1;
    }
}
