using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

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

    // A response counts in full from this share of the largest error on. One that is fitted perfectly, as a linear cost
    // is, would drive the variances that the others need to zero.
    private const double FullShare = 0.25;

    private readonly Matrix inverse = new(), weights = new();

    /// <summary>Updates the kernel, and returns the derivative in M, where distances are to become uᵀe^M u.</summary>
    /// <param name="process">Its latest fit.</param>
    /// <param name="responses">Each with its multiple in the Lagrangian, whose error is what matters to a step.</param>
    public SymmetricMatrix Ascend(GaussianProcess process, (Posterior Response, double Multiple)[] responses)
    {
        var (kernel, m, n) = (process.Kernel, process.Samples.Length, process.Coordinates.Rows);
        var leading = Gather(responses, m);
        process.Factor.Invert(inverse);

        double[] fits = process.NewVector(), pulls = process.NewVector(), column = new double[weights.Rows];
        var (sums, derivative) = (new Sums(process), new SymmetricMatrix(n));
        for (var i = 0; i < m; i++)
        {
            var (length, local) = (Matrix.Padded(i + 1), process.Samples[i].Local);
            Span<double> fit = fits.AsSpan(0, length), pull = pulls.AsSpan(0, length);
            fit.Clear();
            weights.AddRows(weights.Column(i, firstRow: 0, factor: 1, column), fit, ..length);
            sums.AddRow(i, Folded(fit, i), Folded(inverse[i][..length], i), pull);
            for (var k = 0; k < n; k++)
            {
                var along = Vec.Dot(pull, process.Coordinates[k][..length]);
                Vec.Move(derivative.Rows[k], along, local, derivative.Rows[k]);
            }
        }
        for (var i = 0; i < m; i++)
            derivative.AddOuter(sums.Own[i], process.Samples[i].Local);

        for (var term = Term.Linear; term <= Term.Tilt; term++)
        {
            var ratio = (Math.Max(kernel[term] * sums.Seen[(int)term], 0) + PriorFreedom)
                / (Math.Max(kernel[term] * sums.Expected[(int)term], 0) + PriorFreedom);
            if (kernel[term] > 0 && (term != Term.White || !leading.IsNoiseFixed))
                kernel[term] *= Math.Pow(Math.Clamp(ratio, 1 / MostRatio, MostRatio), varianceRate);
        }
        kernel.Length *= Math.Exp(-Math.Clamp(LengthRate * sums.Shortening / m, -MostLengthStep, MostLengthStep));
        kernel.Bound();
        return SymmetricMatrix.Of(n, (i, j) => (derivative.Rows[i][j] + derivative.Rows[j][i]) / 2);
    }

    /// <summary>Every sum is symmetric, so an entry left of the diagonal stands for its mirror image too.</summary>
    private static Span<double> Folded(Span<double> row, int diagonal)
    {
        Vec.Scale(row[..diagonal], 2, row[..diagonal]);
        row[(diagonal + 1)..].Clear();
        return row;
    }

    /// <summary>Takes the responses as draws from one process, and returns the one with the largest error.</summary>
    private Posterior Gather((Posterior Response, double Multiple)[] responses, int samples)
    {
        var errors = Array.ConvertAll(responses, each => each.Multiple * each.Response.Amplitude);
        var largest = Numbers.Scale(errors.Max());
        var shares = Array.ConvertAll(errors, error => Math.Min(error / (FullShare * largest), 1));
        weights.Reset(responses.Length, samples);
        foreach (var (r, (response, _)) in responses.Index())
        {
            if (shares[r] > 0)
                Vec.Scale(response.Weights, shares[r] / (response.Amplitude * Vec.Norm(shares)), weights[r]);
        }
        return responses[Array.IndexOf(errors, errors.Max())].Response;
    }

    /// <summary>For each term, the sums of wᵢwⱼ ∂Kᵢⱼ and of K⁻¹ᵢⱼ ∂Kᵢⱼ.</summary>
    private sealed class Sums(GaussianProcess process)
    {
        public double[] Seen { get; } = new double[Kernel.Terms];

        public double[] Expected { get; } = new double[Kernel.Terms];

        /// <summary>For each sample a, the multiple of aaᵀ in the derivative in M.</summary>
        public double[] Own { get; } = process.NewVector();

        /// <summary>The derivative in a common factor on all squared distances.</summary>
        public double Shortening { get; private set; }

        /// <summary>
        /// ∂Kᵢⱼ/∂M is a sum of multiples of aaᵀ, bbᵀ and abᵀ, for samples a and b. This writes those of abᵀ. The
        /// linear term is left out: it would flatten the region against any steady slope.
        /// </summary>
        public void AddRow(int i, Span<double> fit, Span<double> trace, Span<double> pull)
        {
            var (kernel, square) = (process.Kernel, process.Squares[i]);
            var smooth = kernel[Term.Smooth] / (2 * kernel.Length * kernel.Length);
            var quadratic = kernel[Term.Quadratic];
            Span<Quad> dots = Matrix.Quads(process.Products[i]), squares = Matrix.Quads(process.Squares);
            Span<Quad> fits = Matrix.Quads(fit), traces = Matrix.Quads(trace), pulls = Matrix.Quads(pull);
            (Quad Seen, Quad Expected) ofLinear = default, ofQuadratic = default, ofSmooth = default;
            Quad own = default, shortening = default;
            var others = Matrix.Quads(Own);
            for (var j = 0; j < fits.Length; j++)
            {
                Quad dot = dots[j], vv = squares[j], w = fits[j], t = traces[j];
                Quad curvature = dot * dot + square * vv, k = kernel.Correlation(dot, square, vv);
                ofLinear = (ofLinear.Seen + w * dot, ofLinear.Expected + t * dot);
                ofQuadratic = (ofQuadratic.Seen + w * curvature, ofQuadratic.Expected + t * curvature);
                ofSmooth = (ofSmooth.Seen + w * k, ofSmooth.Expected + t * k);
                Quad radial = (t - w) * smooth * k * k, bend = (w - t) * quadratic;
                own += radial + bend * vv;
                others[j] += (radial + bend * square) * 0.5;
                pulls[j] = bend * dot - radial;
                shortening += radial * (Vector256.Create(square) + vv - 2 * dot);
            }
            Add(Term.Linear, Total(ofLinear.Seen), Total(ofLinear.Expected));
            Add(Term.Quadratic, Total(ofQuadratic.Seen), Total(ofQuadratic.Expected));
            Add(Term.Smooth, Total(ofSmooth.Seen), Total(ofSmooth.Expected));
            Add(Term.Misfit, fit[i] * process.Misfits[i], trace[i] * process.Misfits[i]);
            if (kernel.IsNoisy)
                AddNoise(i, fit, trace);
            Shortening += Total(shortening) / 2;
            Own[i] += Total(own) / 2;
        }

        private static double Total(Quad x) => x[0] + x[1] + x[2] + x[3];

        private void AddNoise(int i, Span<double> fit, Span<double> trace)
        {
            Add(Term.White, fit[i] / process.Samples[i].Calls, trace[i] / process.Samples[i].Calls);
            Span<Quad> dots = Matrix.Quads(process.Products[i]), fits = Matrix.Quads(fit), traces = Matrix.Quads(trace);
            (Quad Seen, Quad Expected) ofOffset = default, ofTilt = default;
            for (var j = 0; j < fits.Length; j++)
            {
                Quad shared = process.Shared(i, j), w = shared * fits[j], t = shared * traces[j];
                ofOffset = (ofOffset.Seen + w, ofOffset.Expected + t);
                ofTilt = (ofTilt.Seen + w * dots[j], ofTilt.Expected + t * dots[j]);
            }
            Add(Term.Offset, Total(ofOffset.Seen), Total(ofOffset.Expected));
            Add(Term.Tilt, Total(ofTilt.Seen), Total(ofTilt.Expected));
        }

        private void Add(Term term, double seen, double expected) =>
            (Seen[(int)term], Expected[(int)term]) = (Seen[(int)term] + seen, Expected[(int)term] + expected);
    }
}
