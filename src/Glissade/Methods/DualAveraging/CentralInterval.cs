using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.DualAveraging;

/// <summary>
/// Where every call has noise σ of its own, γ is wide. It balances the variance left after N pairs, d²σ²/γ²N, against
/// the bias of smoothing, taking the measured curvature L to change over a variable's range r: γ ∝ √d·∛(σr/L√N).
/// Smoothing leaves a quadratic's minimum in place, so γ narrows further only if the objective is seen to be skewed.
/// </summary>
internal sealed class CentralInterval : DifferenceInterval
{
    private const double Memory = 0.95;

    // Noise alone gives √(2/π), which is 0.80.
    private const double ToleratedSkew = 0.9;

    private readonly SolverContext context;
    private readonly double most, boldness, startValue, rounding;
    private double variance, repeats, rise, leverage, chords, restraint = 1;

    private CentralInterval(SolverContext context, double startValue, double rounding, double boldness, double firstShare)
    {
        (this.context, this.startValue, this.rounding, this.boldness) = (context, startValue, rounding, boldness);

        // Probes that may leave the set go about a tenth of each variable's range at most.
        var diagonal = Vec.Distance(context.Domain.Lower, context.Domain.Upper);
        most = Math.Min(0.7 * context.Domain.Diameter(), (context.Options.DefinedOutside ? 0.1 : 0.25) * diagonal);
        Gamma = Math.Min(firstShare * context.Domain.Diameter(), most);
    }

    public override double Noise => Math.Max(repeats > 0 ? Math.Sqrt(variance / repeats) : 0, rounding);

    /// <summary>Projection is a kink of its own, so probes that must stay inside keep closer.</summary>
    public static CentralInterval ForNoise(SolverContext context) =>
        new(context, context.StartValue, rounding: 0, boldness: context.Options.DefinedOutside ? 3 : 0.8, firstShare: 0.2);

    /// <summary>For the errors of an exact objective, which no repeated call shows, near its optimum.</summary>
    public static CentralInterval ForRounding(SolverContext context, double startValue, double rounding) =>
        new(context, startValue, rounding, boldness: 0.35, firstShare: 0.02);

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift)
    {
        Moments around = Moments.Of(probes), at = Moments.Of(centers);
        if (at.Count == 0)
            return;
        if (repeats == 0)
            at.Add(startValue);
        variance = Memory * variance + (at.Count - 1) * at.Variance;
        repeats = Memory * repeats + at.Count - 1;

        // Probes that all fail around a point that does not have reached too far.
        if (around.Count == 0)
        {
            Gamma /= 2;
            return;
        }

        // Least squares for L in rise = Lγ²/2, plus its standard error.
        rise = Memory * rise + 2 * (around.Mean - at.Mean - drift) * Gamma * Gamma;
        leverage = Memory * leverage + Math.Pow(Gamma, 4);
        var curvature = Math.Max(rise / leverage, 0) + Noise / Math.Sqrt(leverage);
        var wanted = curvature > 0 ? restraint * Math.Min(Balanced(curvature), most) : most;
        Gamma = Math.Max(wanted, Math.Max(1e-6 * most, Gamma / 10));
    }

    /// <summary>Steers γ so that third differences stand little above their noise.</summary>
    public override void LearnChord(ReadOnlySpan<double> values)
    {
        // The first few repeats may put the noise far too low, and a false alarm would waste most of a short run.
        var noise = Noise * (1 + 3 / (chords + 1));
        var skew = Math.Abs(values[3] - values[0] - 2 * (values[2] - values[1])) / (Math.Sqrt(10) * noise);
        if (!double.IsFinite(skew))
            return;
        var excess = Math.Min(skew, 4) - ToleratedSkew;
        restraint = Math.Clamp(restraint * Math.Exp(-0.4 * excess / Math.Sqrt(++chords + 2)), 0.03, 1);
    }

    private double Balanced(double curvature)
    {
        double root = Math.Sqrt(context.Domain.AffineDimension), range = context.Domain.Diameter() / (2 * root);
        return boldness * root * Math.Cbrt(Noise * range / (curvature * Math.Sqrt(context.Budget / 2.0)));
    }
}
