using System.Diagnostics;
using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// One response under a <see cref="GaussianProcess"/>. Its overall variance is that of greatest likelihood, so its
/// units do not matter.
/// </summary>
internal sealed class Posterior(GaussianProcess process)
{
    // Changes this small count as none, since their reciprocals would overflow.
    private const double Underflow = 1e-200;

    private double peak;

    /// <summary>K⁻¹y: the mean at a point is its product with the covariances there.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>The standard deviation, in the response's units, of a term whose variance in the kernel is 1.</summary>
    public double Amplitude { get; private set; }

    /// <summary>The standard deviation of one call beside others of its scenario, a radius away.</summary>
    public double Noise => Amplitude * Math.Sqrt(process.Kernel[Term.White] + process.Kernel[Term.Tilt] / 2);

    /// <summary>The deviation of <see cref="Term.Misfit"/>, as a share of the largest value.</summary>
    public double MisfitShare => peak > 0 ? Amplitude * Math.Sqrt(process.Kernel[Term.Misfit]) / peak : 0;

    /// <summary>
    /// What is known of the deviation of <see cref="Term.White"/> from elsewhere than the samples' means.
    /// </summary>
    public (double Least, double Most) KnownNoise { get; set; } = (0, double.PositiveInfinity);

    /// <summary>Whether that knowledge, and not the likelihood, has set the amplitude.</summary>
    public bool IsNoiseFixed { get; private set; }

    public void Condition(ReadOnlySpan<double> values)
    {
        Span<double> scaled = stackalloc double[values.Length];
        peak = Numbers.Normalize(values, scaled);
        peak = peak < Underflow ? 0 : peak;
        scaled.CopyTo(Weights = process.NewVector());
        process.Factor.Solve(Weights);
        var square = Vec.Dot(scaled, Weights.AsSpan(0, values.Length));
        Amplitude = peak * Math.Sqrt(Math.Max(square, 0) / Math.Max(values.Length - 1, 1));
        Vec.Scale(Weights, peak, Weights);

        var white = Amplitude * Math.Sqrt(process.Kernel[Term.White]);
        IsNoiseFixed = white > 0 && (white < KnownNoise.Least || white > KnownNoise.Most);
        Amplitude *= IsNoiseFixed ? Math.Clamp(white, KnownNoise.Least, KnownNoise.Most) / white : 1;
        Debug.Assert(Numbers.AreFinite(Weights) && double.IsFinite(Amplitude), "A fit is finite.");
    }

    public double Mean(double[] covariances) => Vec.Dot(Weights, covariances);

    /// <summary>How far a sample lies above the mean, by its own noise and misfit.</summary>
    public double Residual(int sample) => Weights[sample] * process.OwnVariance(sample);
}
