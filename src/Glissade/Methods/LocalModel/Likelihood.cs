using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// One step of the hyperparameters towards greater marginal likelihood. Its derivative in any of them is
/// ½ Σ (wᵢwⱼ − K⁻¹ᵢⱼ) ∂Kᵢⱼ (Rasmussen and Williams, 2006, equation 5.9). One step an iteration follows the objective as
/// the region moves, and does not overfit a few samples as the full maximum would.
/// </summary>
internal sealed class Likelihood(double varianceRate)
{
    // A variance is multiplied by the ratio of the two parts of its derivative (MacKay's update). Both get this many
    // degrees of freedom more, so that a term without evidence stays put, and the ratio is limited.
    private const double PriorFreedom = 0.05, MostRatio = 10;

    // The step in ln ℓ for a unit of its derivative per sample, and the longest.
    private const double LengthRate = 2.3, MostLengthStep = 0.3;

    private double[] inverse = [];

    /// <summary>Updates the kernel, and returns the derivative in M, where distances are to become uᵀe^M u.</summary>
    public SymmetricMatrix Ascend(GaussianProcess process)
    {
        var (samples, kernel, weights, m) = (process.Samples, process.Kernel, process.Weights, process.Samples.Length);
        if (inverse.Length < m * m)
            inverse = new double[2 * m * m];
        process.Factor.Invert(inverse);

        Span<double> seen = stackalloc double[Kernel.Terms], expected = stackalloc double[Kernel.Terms];
        double[][] pulls = [.. samples.Select(sample => new double[sample.Local.Length])];
        var (own, shortening) = (new double[m], 0.0);
        var smooth = kernel[Term.Smooth] / (2 * kernel.Length * kernel.Length);
        for (var i = 0; i < m; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var (a, b, times) = (samples[i], samples[j], i == j ? 1 : 2);
                double fit = times * weights[i] * weights[j], trace = times * inverse[i * m + j];
                double dot = Vec.Dot(a.Local, b.Local), k = kernel.Correlation(dot, a.Square, b.Square);
                double same = i == j ? 1 : 0, shared = a.Scenario == b.Scenario ? 1.0 / a.Calls : 0;
                ReadOnlySpan<double> terms =
                    [dot, dot * dot + a.Square * b.Square, k, same * process.Misfits[i], same * shared, shared,
                        shared * dot];
                for (var t = 0; t < terms.Length; t++)
                    (seen[t], expected[t]) = (seen[t] + fit * terms[t], expected[t] + trace * terms[t]);

                // ∂Kᵢⱼ/∂M is a sum of multiples of aaᵀ, bbᵀ and abᵀ. The linear term is left out: it would flatten the
                // region against any steady slope.
                var slope = (fit - trace) / 2;
                double radial = -slope * smooth * k * k, quadratic = slope * kernel[Term.Quadratic];
                own[i] += radial + quadratic * b.Square;
                own[j] += radial + quadratic * a.Square;
                Vec.Move(pulls[i], 2 * quadratic * dot - 2 * radial, b.Local, pulls[i]);
                shortening += radial * (a.Square + b.Square - 2 * dot);
            }
        }

        for (var term = Term.Linear; term <= Term.Tilt; term++)
        {
            var ratio = (Math.Max(kernel[term] * seen[(int)term], 0) + PriorFreedom)
                / (Math.Max(kernel[term] * expected[(int)term], 0) + PriorFreedom);
            if (term != Term.White || !process.IsNoiseFixed)
                kernel[term] *= Math.Pow(Math.Clamp(ratio, 1 / MostRatio, MostRatio), varianceRate);
        }
        kernel.Length *= Math.Exp(-Math.Clamp(LengthRate * shortening / m, -MostLengthStep, MostLengthStep));
        kernel.Bound();
        return Gather(samples, pulls, own);
    }

    /// <summary>The symmetric part of Σ uᵢ (pullᵢ + ownᵢ·uᵢ)ᵀ.</summary>
    private static SymmetricMatrix Gather(Sample[] samples, double[][] pulls, double[] own)
    {
        var n = samples[0].Local.Length;
        var sum = new SymmetricMatrix(n).Rows;
        foreach (var (i, sample) in samples.Index())
        {
            Vec.Move(pulls[i], own[i], sample.Local, pulls[i]);
            for (var k = 0; k < n; k++)
                Vec.Move(sum[k], sample.Local[k], pulls[i], sum[k]);
        }
        return SymmetricMatrix.Of(n, (i, j) => (sum[i][j] + sum[j][i]) / 2);
    }
}
