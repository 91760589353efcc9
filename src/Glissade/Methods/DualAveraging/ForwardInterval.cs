using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>Where a scenario repeats exactly, γ is as small as the objective's resolution lets it be.</summary>
internal sealed class ForwardInterval(SolverContext context) : DifferenceInterval
{
    // A difference should be this many times its rounding error.
    private const double Margin = 5;

    private readonly Resolution resolution = new(context);
    private readonly double most = 0.05 * context.Domain.Diameter();
    private double least = 1e-8 * context.Domain.Diameter();
    private long scenarios, flat;

    public override double Noise => resolution.Noise;

    public override bool IsFlat => context.Noise == Glissade.Noise.None && flat > 10;

    public override IEnumerable<Probes> Prepare()
    {
        foreach (var probes in resolution.Measure())
            yield return probes;
        Gamma = resolution.Stride;

        // Jitter is known only roughly, and could pass for a difference.
        if (resolution.Jitter == resolution.Noise)
            least = Math.Max(least, Gamma / 10);
    }

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift)
    {
        if (scenarios++ % 32 == 0)
            resolution.Observe(probes);
        Moments rises = default;
        foreach (var value in probes)
            rises.Add(Math.Abs(value - centers[0]));
        if (rises.Count == 0)
            return;
        flat = rises.Mean == 0 && Gamma == most ? flat + 1 : 0;
        var shortfall = rises.Mean > 0 ? Margin * Noise / rises.Mean : double.PositiveInfinity;
        Gamma = Math.Clamp(Gamma * Math.Sqrt(Math.Clamp(shortfall, 0.1, 10)), least, most);
    }
}
