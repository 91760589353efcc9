namespace Glissade;

/// <summary>Chooses γ, the distance from a point to its probes, from what the probes show.</summary>
internal abstract class Spacing
{
    public double Gamma { get; protected set; }

    /// <summary>The likely error of one value, within a scenario.</summary>
    public abstract double Noise { get; }

    /// <summary>Whether an exact objective has shown no slope at any spacing.</summary>
    public virtual bool IsFlat => false;

    /// <summary>Any calls that are needed before the first spacing can be chosen.</summary>
    public virtual IEnumerable<Probes> Prepare() => [];

    /// <summary>Learns from one scenario.</summary>
    /// <param name="probes">The values at the probes.</param>
    /// <param name="centers">The values at the point itself, if it was evaluated.</param>
    /// <param name="drift">How much of the probes' mean rise the running gradient explains.</param>
    public abstract void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift);
}

/// <summary>Where a scenario repeats exactly, γ is as small as the objective's resolution lets it be.</summary>
internal sealed class ForwardSpacing(Run run) : Spacing
{
    // A difference should be this many times its rounding error.
    private const double Margin = 5;

    private readonly Resolution resolution = new(run);
    private readonly double least = 1e-8 * run.Domain.Diameter(), most = 0.05 * run.Domain.Diameter();
    private long scenarios, flat;

    public override double Noise => resolution.Noise;

    public override bool IsFlat => run.Noise == Glissade.Noise.None && flat > 10;

    public override IEnumerable<Probes> Prepare()
    {
        foreach (var probes in resolution.Measure())
            yield return probes;
        Gamma = Math.Clamp(resolution.Stride, least, most);
    }

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift)
    {
        if (scenarios++ % 32 == 0)
            resolution.Observe(probes);
        Tally rises = default;
        foreach (var value in probes)
            rises.Add(Math.Abs(value - centers[0]));
        if (rises.Count == 0)
            return;
        flat = rises.Mean == 0 && Gamma == most ? flat + 1 : 0;
        var shortfall = rises.Mean > 0 ? Margin * Noise / rises.Mean : double.PositiveInfinity;
        Gamma = Math.Clamp(Gamma * Math.Sqrt(Math.Clamp(shortfall, 0.1, 10)), least, most);
    }
}

/// <summary>
/// Where every call has noise σ of its own, γ is wide. It balances the variance left after N pairs, d²σ²/γ²N, against
/// the bias of smoothing, taking the measured curvature L to change over a variable's range r: γ ∝ √d·∛(σr/L√N).
/// </summary>
internal sealed class CentralSpacing : Spacing
{
    private const double Memory = 0.95;

    private readonly Run run;
    private readonly double most, boldness;
    private double variance, repeats, rise, leverage, caution = 1;

    public CentralSpacing(Run run)
    {
        this.run = run;
        var domain = run.Domain;

        // Projection is a kink of its own, so probes that must stay inside keep closer. Those that may leave the set go
        // about a tenth of each variable's range.
        boldness = run.Options.DefinedOutside ? 3 : 1;
        most = Math.Min(0.7 * domain.Diameter(), (run.Options.DefinedOutside ? 0.1 : 0.25) * Vec.Distance(domain.Lower, domain.Upper));
        Gamma = Math.Min(0.2 * domain.Diameter(), most);
    }

    public override double Noise => repeats > 0 ? Math.Sqrt(variance / repeats) : 0;

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift)
    {
        Tally around = Tally.Of(probes), at = Tally.Of(centers);
        if (at.Count == 0)
            return;
        if (repeats == 0)
            at.Add(run.StartValue);
        variance = Memory * variance + (at.Count - 1) * at.Variance;
        repeats = Memory * repeats + at.Count - 1;

        // Probes that fail around a point that does not have reached too far.
        var failing = 1 - (double)around.Count / probes.Length;
        caution = Math.Clamp(caution * Math.Exp(0.2 - failing), 1e-3, 1);
        if (around.Count == 0)
        {
            Gamma /= 2;
            return;
        }

        // Least squares for L in rise = Lγ²/2, plus its standard error.
        rise = Memory * rise + 2 * (around.Mean - at.Mean - drift) * Gamma * Gamma;
        leverage = Memory * leverage + Math.Pow(Gamma, 4);
        var curvature = Math.Max(rise / leverage, 0) + Noise / Math.Sqrt(leverage);
        double root = Math.Sqrt(run.Domain.Freedom), range = run.Domain.Diameter() / (2 * root);
        var balanced = curvature > 0 ? boldness * root * Math.Cbrt(Noise * range / (curvature * Math.Sqrt(run.Budget / 2.0))) : most;
        Gamma = caution * Math.Clamp(balanced, Math.Max(1e-6 * most, Math.Min(Gamma / 10, most)), most);
    }
}
