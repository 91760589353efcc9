using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>Where a scenario repeats exactly, γ is as small as the objective's resolution lets it be.</summary>
internal sealed class ForwardInterval(Leg leg) : DifferenceInterval
{
    // A difference should be this many times its rounding error. γ moves towards that by at most √10 an iteration.
    private const double Margin = 5, MostChange = 10;

    // The limits on γ as shares of the diameter. The first is about √ε, where a forward difference errs least.
    private const double LeastShare = 1e-8, MostShare = 0.05;

    // Reading digits is slow, so one scenario in so many is read. So many without a slope show a flat objective.
    private const int ScenariosPerReading = 32, FlatScenarios = 10;

    private readonly NoiseModel noise = leg.Noise;
    private readonly double most = MostShare * leg.Diameter;
    private double least = LeastShare * leg.Diameter;
    private long scenarios, flat;

    public override double Noise => noise.Error;

    public override bool IsFlat => noise.IsExact && flat > FlatScenarios;

    public override IEnumerable<Probes> Prepare()
    {
        var table = new DifferenceTable(leg);
        foreach (var probes in table.Measure())
            yield return probes;
        Gamma = table.Interval;

        // Jitter is known only roughly, and could pass for a difference.
        if (noise.Jitter == noise.Error)
            least = Math.Clamp(Gamma / MostChange, least, most);
    }

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift, double square)
    {
        if (scenarios++ % ScenariosPerReading == 0)
            noise.ObserveDigits(probes);
        Moments rises = default;
        foreach (var value in probes)
            rises.Add(Math.Abs(value - centers[0]));
        if (rises.Count == 0)
            return;
        flat = rises.Mean == 0 && Gamma == most ? flat + 1 : 0;
        var shortfall = rises.Mean > 0 ? Margin * noise.Error / rises.Mean : double.PositiveInfinity;
        Gamma = Math.Clamp(Gamma * Math.Sqrt(Math.Clamp(shortfall, 1 / MostChange, MostChange)), least, most);
    }
}
