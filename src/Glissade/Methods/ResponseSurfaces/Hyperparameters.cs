using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Glissade.Methods.GlobalModel;
using Glissade.Numerics;

namespace Glissade.Methods.ResponseSurfaces;

/// <summary>
/// All that regression takes as known, for readings that range from 0 to 1. Each follows from a deviate whose prior is
/// standard normal.
/// </summary>
internal sealed class Hyperparameters
{
    // The logarithm of each factor on a weight of the kernel has the first deviation. All share a second term, since
    // few readings tell how rough a surface is sooner than in which variable.
    private const double WeightDeviation = 0.8, RoughnessDeviation = 1.5, RoughnessMean = 0.3;

    // Variances are log-normal, with these medians and deviations. The surface and the noise split theirs by odds that
    // are log-normal too, and wide: the readings may be nothing but noise.
    private const double AmplitudeMedian = 0.25, NoiseMedian = 0.08, AmplitudeDeviation = 1;
    private const double LogOddsMean = 2, LogOddsDeviation = 3;
    private const double ScatterMedian = 2e-4, ScatterDeviation = 2, ExactVariance = 1e-8;

    // The doubt about the level of all points alike, however flat the surface.
    private const double LevelVariance = 0.1;

    private const double BendDeviation = 1.5;

    // Bounds are usually set about the optimum, so far from all readings the objective is expected to be a bowl.
    private const double BowlShift = 0.3, BowlDeviation = 0.15;

    // A warp or a bowl spoils a surface that is exactly plane, so their deviates count only beyond this.
    private const double DeadZone = 0.4;

    // The mean square of a uniform number on a unit range, about its middle.
    private const double UniformSquare = 1.0 / 12;

    private readonly MixedKernel kernel;
    private readonly double amplitude, bowl;
    private readonly int numbers;

    public Hyperparameters(Prior prior, double[] deviates)
    {
        double Of(Deviate deviate) => deviates[^(int)deviate];
        var roughness = RoughnessMean + RoughnessDeviation * Of(Deviate.Roughness);
        double Factor(int k) => Math.Exp(WeightDeviation * deviates[k] + (k < prior.Features.Count ? roughness : 0));
        kernel = new(prior.Features, Factor);
        (numbers, Warp) = (prior.Features.Numbers, new(BendDeviation * Shrunk(Of(Deviate.Bend))));
        var noiseShare = prior.IsExact ? 0 : 1 / (1 + Math.Exp(LogOddsMean + LogOddsDeviation * Of(Deviate.Odds)));
        var size = Math.Exp(AmplitudeDeviation * Of(Deviate.Amplitude));
        Noise = NoiseMedian * size * noiseShare;

        // A smoother surface keeps its slopes, and so tends to a plane and not to a constant.
        amplitude = AmplitudeMedian * size * (1 - noiseShare) * Math.Exp(Math.Max(-roughness, 0));
        Scatter = prior.IsExact ? ExactVariance : ScatterMedian * Math.Exp(ScatterDeviation * Of(Deviate.Scatter));
        bowl =
            BowlDeviation * Shrunk(Of(Deviate.Bowl) + (prior.IsObjective ? BowlShift : 0)) * Math.Sqrt(1 - noiseShare);
    }

    // They follow those of the kernel's weights, and count from the end.
    private enum Deviate { Roughness = 1, Amplitude, Odds, Scatter, Bend, Bowl }

    /// <summary>The variance of a reading that gives none of its own, before it is warped.</summary>
    public double Noise { get; }

    /// <summary>What is added after that: noise in proportion to the value, or beyond a stated error.</summary>
    public double Scatter { get; }

    public Warp Warp { get; }

    /// <summary>That of the surface at any point.</summary>
    public double Variance => amplitude * kernel.Variance + LevelVariance;

    public static int CountFor(Features features) => features.Count + features.Choices.Count + (int)Deviate.Bowl;

    /// <param name="features">With the numbers counted from the centre.</param>
    public double Mean(double[] features)
    {
        var own = features.AsSpan(0, numbers);
        return 0.5 + bowl * (Vec.Dot(own, own) / (UniformSquare * Math.Max(numbers, 1)) - 1);
    }

    /// <summary>Those of a point with as many of some others as fit a padded span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Covariances(double[] features, Sites others, Span<double> covariances)
    {
        kernel.Covariances(features, others.ByFeature, covariances);
        foreach (ref var quad in Matrix.Quads(covariances))
            quad = Matrix.AddMultiple(Vector256.Create(LevelVariance), amplitude, quad);
    }

    private static double Shrunk(double deviate) => deviate - Math.Clamp(deviate, -DeadZone, DeadZone);
}

/// <summary>What is known of a response before any reading.</summary>
internal sealed record Prior(Features Features, bool IsExact, bool IsObjective);
