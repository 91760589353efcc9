using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The pure numbers in which the exact and the noisy form of <see cref="TrustRegion"/> differ. They were fitted to test
/// problems, and none is critical.
/// </summary>
internal sealed record TrustRegionParameters
{
    // Rare events are part of the mean residuals, so only a breakdown is capped.
    private const double ResidualCap = 100;

    /// <summary>
    /// For exact values: few samples, which the model passes through, and hyperparameters that learn slowly.
    /// </summary>
    public static TrustRegionParameters Exact => new()
    {
        FirstRadius = 0.15,
        SamplesPerCoefficient = 1.5,
        SpareSamples = 6,
        MostSamples = 120,
        EqualWithin = 0,
        Cap = 1e4,
        StrongestWarp = 0.7,
        FirstVariances = [1, 0.08, 6, 6e-5, 0, 0, 0],
        VarianceRate = 0.15,
        LikelihoodRate = 0.7,
        CurvatureRate = 0.5,
        LeastCurvature = 0.005,
        Expansion = 2,
        BoundaryShare = 1,
        ShortestStep = 0.015,
    };

    /// <summary>
    /// Exact residuals count as straight until they show otherwise. Their steps are good from the first slopes on, and
    /// soon become very short.
    /// </summary>
    public static TrustRegionParameters Residuals => Exact with
    {
        FirstRadius = 0.1,
        Cap = ResidualCap,
        FirstVariances = [1, 5e-4, 2e-3, 1e-7, 0, 0, 0],
        VarianceRate = 0.6,
        ShortestStep = 1e-3,
    };

    /// <summary>For noisy values: more samples, and high values held in check.</summary>
    public static TrustRegionParameters Noisy => new()
    {
        FirstRadius = 0.185,
        SamplesPerCoefficient = 2,
        SpareSamples = 70,
        MostSamples = 200,
        EqualWithin = 1.8,
        Cap = 10,
        StrongestWarp = 2.25,
        FirstVariances = [1, 0.06, 1.6, 0.056, 0.18, 1, 0.15],
        VarianceRate = 0.45,
        LikelihoodRate = 0.4,
        CurvatureRate = 0.33,
        LeastCurvature = 0.03,
        Expansion = 1.8,
        BoundaryShare = 0.75,
    };

    /// <summary>Shared seeds cancel much of the noise, so the first steps need not be as wide.</summary>
    public static TrustRegionParameters Seeded => Noisy with { FirstRadius = 0.09 };

    /// <summary>The first semi-axes, as a share of the leg's extent in each variable.</summary>
    public required double FirstRadius { get; init; }

    /// <summary>A fit takes so many samples for each coefficient of a quadratic.</summary>
    public required double SamplesPerCoefficient { get; init; }

    /// <summary>And so many more.</summary>
    public required double SpareSamples { get; init; }

    /// <summary>But no more than this, since its cost grows with their cube.</summary>
    public required double MostSamples { get; init; }

    /// <summary>Within this squared distance, in radii, a sample's age counts and its place does not.</summary>
    public required double EqualWithin { get; init; }

    /// <summary>A rise in the region counts as at most so many typical ones.</summary>
    public required double Cap { get; init; }

    /// <summary>Rises may be taken by their logarithm from so many typical ones on.</summary>
    public required double StrongestWarp { get; init; }

    /// <summary>The variance of each <see cref="Term"/> before any is learnt.</summary>
    public required double[] FirstVariances { get; init; }

    /// <summary>The power of its fixed-point update that a variance takes in an iteration.</summary>
    public required double VarianceRate { get; init; }

    /// <summary>How fast the region's shape follows the likelihood's gradient.</summary>
    public required double LikelihoodRate { get; init; }

    /// <summary>How fast it follows the model's curvature.</summary>
    public required double CurvatureRate { get; init; }

    /// <summary>There a curvature counts as at least this share of the largest.</summary>
    public required double LeastCurvature { get; init; }

    /// <summary>After a good step the radius is so many times its length.</summary>
    public required double Expansion { get; init; }

    /// <summary>A call goes at most this share of the way from the centre to the boundary of the set.</summary>
    public required double BoundaryShare { get; init; }

    /// <summary>An exact step below this share of the radius is not worth a call.</summary>
    public double ShortestStep { get; init; }

    public double SamplesForQuadratic(int dimension) => SamplesPerCoefficient * (dimension + 1) * (dimension + 2) / 2;

    public static TrustRegionParameters Interpolating(Leg leg) => leg.Fit is null ? Exact : Residuals;

    public static TrustRegionParameters Regressing(Leg leg)
    {
        var parameters = leg.Noise.Kind == Noise.Seeded ? Seeded : Noisy;
        return leg.Fit is null ? parameters : parameters with { Cap = ResidualCap };
    }
}
