using System.Numerics.Tensors;
using Glissade.Sets;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// How far a probe goes along each variable, as a share of its reach. A wide probe that must stay in the set keeps
/// shorter along a variable near its bound, so that less is projected away.
/// </summary>
internal sealed class ProbeWidths(Domain domain, DiagonalMetric metric, bool heedsBounds)
{
    // The least share. With less, the slopes of variables on their bounds are so noisy that they hold back all steps.
    private const double Least = 0.5;

    private readonly double[] asked = new double[domain.Dimension], kept = new double[domain.Dimension];

    public ReadOnlySpan<double> Asked => asked;

    /// <summary>Half of what lies between two opposite probes, once the bounds have cut one of them short.</summary>
    public ReadOnlySpan<double> Kept => heedsBounds ? kept : asked;

    public double Widest => TensorPrimitives.Max(asked);

    public void Choose(ReadOnlySpan<double> center, double gamma)
    {
        metric.Widths.CopyTo(asked);
        if (!heedsBounds)
            return;
        ReadOnlySpan<double> lower = domain.Lower, upper = domain.Upper;
        var reach = gamma / Math.Sqrt(domain.Dimension);
        for (var i = 0; i < asked.Length; i++)
        {
            var room = Math.Max(Math.Min(center[i] - lower[i], upper[i] - center[i]), 0) / reach;
            asked[i] = Math.Min(Math.Max(room, Least), asked[i]);
            kept[i] = (asked[i] + Math.Min(room, asked[i])) / 2;
        }
    }
}
