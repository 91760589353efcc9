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
    // The curvature follows the last twenty measurements or so.
    private const double Memory = 0.95;

    // Noise alone gives third differences of √(2/π), which is 0.80, in units of their standard deviation. One counts as
    // at most 4, and γ responds at this rate, down to this share of its balanced value.
    private const double ToleratedSkew = 1, MostSkew = 4, SkewRate = 0.4, LeastNarrowing = 0.03;

    // The most that γ may be, as shares of the diameter, and of the bounds' diagonal for probes inside and outside.
    private const double MostOfDiameter = 0.7, MostInside = 0.25, MostOutside = 0.1;

    // γ falls by at most this factor at a time, and to this share of its limit.
    private const double MostFall = 10, LeastShare = 1e-6;

    // The constant in the rule for γ, fitted to test problems, and γ at first as a share of the leg's diameter.
    private const double InsideMultiple = 0.9, OutsideMultiple = 3, JumpMultiple = 1.5, RoundingMultiple = 0.35;
    private const double FirstShare = 0.15;

    private readonly Leg leg;
    private readonly double mostShare, multiple;
    private double rise, leverage, chords, jumps, narrowing = 1;

    private CentralInterval(Leg leg, double multiple, double firstShare)
    {
        (this.leg, this.multiple) = (leg, multiple);
        var diagonal = Vec.Distance(leg.Domain.Lower, leg.Domain.Upper);
        var share = leg.Context.Options.DefinedOutside ? MostOutside : MostInside;
        mostShare = Math.Min(MostOfDiameter, share * diagonal / leg.Domain.Diameter());
        Gamma = Math.Min(firstShare, mostShare) * leg.Diameter;
    }

    public override bool IsCentral => true;

    private bool HasJumps { get; init; }

    public override double Curvature => leverage > 0 ? Math.Max(rise / leverage, 0) : 0;

    public override double Noise => Math.Max(leg.Noise.Error, Math.Sqrt(jumps));

    /// <summary>Projection is a kink of its own, so probes that must stay inside keep closer.</summary>
    public static CentralInterval ForNoise(Leg leg) =>
        new(leg, leg.Context.Options.DefinedOutside ? OutsideMultiple : InsideMultiple, FirstShare);

    /// <summary>For scenarios that jump, which is all the noise that their third differences show.</summary>
    public static CentralInterval ForJumps(Leg leg) => new(leg, JumpMultiple, FirstShare) { HasJumps = true };

    /// <summary>For the errors of an exact objective, which no repeated call shows, near its optimum.</summary>
    public static CentralInterval ForRounding(Leg leg) => new(leg, RoundingMultiple, FirstShare / 10);

    public override void Learn(ReadOnlySpan<double> probes, ReadOnlySpan<double> centers, double drift, double square)
    {
        Moments around = Moments.Of(probes), at = Moments.Of(centers);
        if (at.Count == 0)
            return;

        // Probes that all fail around a point that does not have reached too far.
        if (around.Count == 0)
        {
            Gamma /= 2;
            return;
        }

        // Least squares for L in rise = L·square/2, plus its standard error.
        rise = Memory * rise + 2 * (around.Mean - at.Mean - drift) * square;
        leverage = Memory * leverage + square * square;
        var curvature = Curvature + Noise / Math.Sqrt(leverage);
        var most = mostShare * Extent;
        var wanted = curvature > 0 ? narrowing * Math.Min(Balanced(curvature), most) : most;
        Gamma = Math.Max(wanted, Math.Max(LeastShare * most, Gamma / MostFall));
    }

    /// <summary>Steers γ so that third differences stand little above their noise.</summary>
    public override void LearnChord(ReadOnlySpan<double> values)
    {
        var third = Math.Abs(values[3] - values[0] - 2 * (values[2] - values[1])) / Math.Sqrt(10);
        if (HasJumps && double.IsFinite(third))
            jumps = double.Lerp(jumps, third * third, Math.Max(1 / ++chords, 1 - Memory));
        if (HasJumps)
            return;

        // The first few repeats may put the noise far too low, and a false alarm would waste most of a short run.
        var noise = Noise * (1 + 3 / (chords + 1));
        var skew = third / noise;
        if (!double.IsFinite(skew))
            return;
        var excess = Math.Min(skew, MostSkew) - ToleratedSkew;
        narrowing = Math.Clamp(narrowing * Math.Exp(-SkewRate * excess / Math.Sqrt(++chords + 2)), LeastNarrowing, 1);
    }

    private double Balanced(double curvature)
    {
        double root = Math.Sqrt(leg.Domain.AffineDimension), range = Extent / (2 * root);
        return multiple * root * Math.Cbrt(Noise * range / (curvature * Math.Sqrt(leg.Context.Budget / 2.0)));
    }
}
