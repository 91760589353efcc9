using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// One step in the shape of the trust region, which keeps its volume. The shape has n²/2 numbers, so it changes slowly,
/// and hardly at all until there are more samples than a slope needs.
/// </summary>
internal static class ShapeUpdate
{
    // The rates are in proportion to this power of the share of samples that are not needed for a slope.
    private const double ReadinessPower = 2.5;

    // No semi-axis changes by more than e to this power.
    private const double MostChange = 0.3;

    // A curvature counts as at least this share of the noise.
    private const double CurvatureNoise = 0.26;

    // A shape that is learnt from noise wanders, and grows thin where the slope is. So it returns to the first shape at
    // this rate, which is halved where the largest curvature is so many times the noise.
    private const double ReturnRate = 0.27, ClearCurvature = 2.3;

    /// <param name="model">Whose region it is.</param>
    /// <param name="hessian">The curvature of the model, towards whose inverse the shape moves.</param>
    /// <param name="derivative">That of the likelihood in the metric, which it follows too.</param>
    /// <param name="parameters">The rates.</param>
    public static void Apply(
        Surrogate model, SymmetricMatrix hessian, SymmetricMatrix derivative, TrustRegionParameters parameters)
    {
        var (n, samples, noise) = (model.Region.Size, model.Fitted.Length, model.Noise);
        var curvatures = hessian.Decompose();
        var largest = Numbers.Peak(curvatures.Values);
        var floor = parameters.LeastCurvature * largest + CurvatureNoise * noise;
        var logarithm = SymmetricMatrix.Of(curvatures, value => floor > 0 ? Math.Log(Math.Abs(value) + floor) : 0);
        var readiness = Math.Pow(Math.Max(1 - (n + 1.0) / samples, 0), ReadinessPower);

        // With too few samples for a quadratic, the likelihood would bend the shape to fit the few that there are.
        var support = noise > 0 ? 1 : Math.Pow(model.Samples.Coverage, 2);
        var shortening = new SymmetricMatrix(n);
        shortening.Add(readiness * support * parameters.LikelihoodRate / Math.Sqrt(samples), derivative);
        shortening.Add(readiness * parameters.CurvatureRate / n, logarithm);
        if (noise > 0)
            shortening.Add(ReturnRate / (1 + Math.Pow(largest / (ClearCurvature * noise), 2)), model.Region.Strain());
        shortening.AddIdentity(-shortening.Trace / n);
        model.Region.Reshape(shortening, value => Math.Exp(-Math.Clamp(value, -MostChange, MostChange)));
    }
}
