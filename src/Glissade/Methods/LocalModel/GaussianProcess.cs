using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Regression on samples in local coordinates (Rasmussen and Williams, 2006, chapter 2). Without noise it interpolates.
/// The overall variance is that of greatest likelihood, so the units of the values do not matter.
/// </summary>
internal sealed class GaussianProcess(Kernel kernel)
{
    // Keeps the factorisation stable when samples nearly coincide.
    private const double Nugget = 1e-13, NuggetGrowth = 100;

    public Kernel Kernel => kernel;

    public Cholesky Factor { get; } = new();

    public Sample[] Samples { get; private set; } = [];

    /// <summary>For each sample, the multiple of <see cref="Term.Misfit"/> in its variance.</summary>
    public double[] Misfits { get; private set; } = [];

    /// <summary>K⁻¹y / <see cref="Amplitude"/>.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>The standard deviation, in the values' units, of a term whose variance in the kernel is 1.</summary>
    public double Amplitude { get; private set; }

    /// <summary>The standard deviation of one call beside others of its scenario, a radius away.</summary>
    public double Noise => Amplitude * Math.Sqrt(kernel[Term.White] + kernel[Term.Tilt] / 2);

    /// <summary>
    /// What is known of the deviation of <see cref="Term.White"/> from elsewhere than the samples' means.
    /// </summary>
    public (double Least, double Most) KnownNoise { get; set; } = (0, double.PositiveInfinity);

    /// <summary>Whether that knowledge, and not the likelihood, has set the amplitude.</summary>
    public bool IsNoiseFixed { get; private set; }

    public void Factorize(Sample[] samples, double[] rises)
    {
        // An exact sample is the less like a quadratic the higher it is. Under noise that would favour lucky ones.
        var peak = Numbers.Scale(Numbers.Peak(rises));
        Samples = samples;
        Misfits = [.. samples.Select((sample, i) => Math.Pow(kernel.IsNoisy ? sample.Square : rises[i] / peak, 2))];
        for (var nugget = Nugget; !TryFactorize(nugget); nugget *= NuggetGrowth)
        {
            if (nugget > 1)
                throw new InvalidOperationException("A covariance matrix is not positive definite.");
        }
    }

    private bool TryFactorize(double nugget)
    {
        var samples = Samples;
        Factor.Clear();
        Span<double> row = stackalloc double[samples.Length];
        foreach (var (i, a) in samples.Index())
        {
            for (var j = 0; j <= i; j++)
            {
                var dot = Vec.Dot(a.Local, samples[j].Local);
                row[j] = kernel.Covariance(dot, a.Square, samples[j].Square);
                if (a.Scenario == samples[j].Scenario)
                    row[j] += (kernel[Term.Offset] + kernel[Term.Tilt] * dot) / Math.Sqrt(a.Calls * samples[j].Calls);
            }
            row[i] += kernel[Term.Misfit] * Misfits[i] + kernel[Term.White] / a.Calls + nugget * row[i];
            if (!Factor.TryAppend(row[..(i + 1)]))
                return false;
        }
        return true;
    }

    /// <summary>−2 ln likelihood of some values, less what does not depend on them.</summary>
    public double Deviance(ReadOnlySpan<double> values)
    {
        var whitened = new double[values.Length];
        var peak = Numbers.Normalize(values, whitened);
        Factor.Whiten(whitened);
        return 2 * values.Length * Math.Log(peak * Vec.Norm(whitened));
    }

    public void Condition(ReadOnlySpan<double> values)
    {
        var scaled = new double[values.Length];
        var peak = Numbers.Normalize(values, scaled);
        Weights = [.. scaled];
        Factor.Solve(Weights);
        var deviation = Math.Sqrt(Math.Max(Vec.Dot(scaled, Weights), 0) / Math.Max(values.Length - 1, 1));
        var white = peak * deviation * Math.Sqrt(kernel[Term.White]);
        IsNoiseFixed = white > 0 && (white < KnownNoise.Least || white > KnownNoise.Most);
        deviation *= IsNoiseFixed ? Math.Clamp(white, KnownNoise.Least, KnownNoise.Most) / white : 1;
        Amplitude = peak * deviation;
        Vec.Scale(Weights, deviation > 0 ? 1 / deviation : 0, Weights);
    }

    /// <summary>The covariance of the objective at a point with each sample.</summary>
    public double[] Covariances(double[] u)
    {
        var square = Vec.Dot(u, u);
        return Array.ConvertAll(Samples, sample => kernel.Covariance(Vec.Dot(u, sample.Local), square, sample.Square));
    }

    /// <summary>The posterior mean.</summary>
    public double Value(double[] u) => Amplitude * Vec.Dot(Weights, Covariances(u));

    /// <summary>How far a sample lies above the posterior mean, by its own noise and misfit.</summary>
    public double Residual(int sample) =>
        Amplitude * Weights[sample]
            * (kernel[Term.White] / Samples[sample].Calls + kernel[Term.Misfit] * Misfits[sample]);

    /// <summary>The posterior standard deviation.</summary>
    public double Deviation(double[] u)
    {
        var (square, known) = (Vec.Dot(u, u), Covariances(u));
        Factor.Whiten(known);
        return Amplitude * Math.Sqrt(Math.Max(kernel.Covariance(square, square, square) - Vec.Dot(known, known), 0));
    }

    /// <summary>The gradient of the posterior mean. A multiple of its Hessian is added to a matrix.</summary>
    public double[] Differentiate(double[] u, SymmetricMatrix? hessian = null, double multiple = 1)
    {
        double[] gradient = new double[u.Length], offset = new double[u.Length];
        var (square, inverse, diagonal) = (Vec.Dot(u, u), 1 / (kernel.Length * kernel.Length), 0.0);
        foreach (var (i, sample) in Samples.Index())
        {
            var (weight, dot) = (Amplitude * Weights[i], Vec.Dot(u, sample.Local));
            var k = kernel.Correlation(dot, square, sample.Square);
            var quadratic = 2 * weight * kernel[Term.Quadratic];
            var radial = weight * kernel[Term.Smooth] * k * k * inverse;
            Vec.Subtract(u, sample.Local, offset);
            Vec.Move(gradient, weight * kernel[Term.Linear] + quadratic * dot, sample.Local, gradient);
            Vec.Move(gradient, quadratic * sample.Square, u, gradient);
            Vec.Move(gradient, -radial, offset, gradient);
            if (hessian is null || multiple == 0)
                continue;
            hessian.AddOuter(multiple * quadratic, sample.Local);
            hessian.AddOuter(multiple * 2 * radial * k * inverse, offset);
            diagonal += quadratic * sample.Square - radial;
        }
        hessian?.AddIdentity(multiple * diagonal);
        return gradient;
    }
}
