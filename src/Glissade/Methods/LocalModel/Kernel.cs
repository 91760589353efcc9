using System.Diagnostics;
using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Methods.LocalModel;

/// <summary>The independent parts that a sample is taken to be the sum of, at local coordinates u.</summary>
internal enum Term
{
    /// <summary>A slope: covariance u·v.</summary>
    Linear,

    /// <summary>A curvature, part of it alike in all directions: (u·v)² + |u|²|v|².</summary>
    Quadratic,

    /// <summary>Any smooth function: the rational quadratic 1 / (1 + |u − v|²/2ℓ²).</summary>
    Smooth,

    /// <summary>An error of each sample's own, which grows with its distance or its height.</summary>
    Misfit,

    /// <summary>The noise of each call.</summary>
    White,

    /// <summary>What a scenario adds to all its calls.</summary>
    Offset,

    /// <summary>What a scenario adds to the slope.</summary>
    Tilt,
}

/// <summary>
/// The hyperparameters of a <see cref="GaussianProcess"/>: the terms' variances, up to a factor, and ℓ.
/// </summary>
internal sealed class Kernel
{
    public const int Terms = 7;

    // ℓ in radii: at first, and its limits. A shorter one would pass for noise, and a longer one cancels in rounding.
    private const double FirstLength = 2.3, LeastLength = 0.75, MostLength = 80;

    // A variance that fell to zero could never rise again. These are the least shares of the signal, and of the noise
    // for the terms that a step depends on.
    private static readonly double[] LeastOfSignal = [0.01, 5e-4, 1e-8, 1e-14, 1e-12, 1e-12, 1e-12];
    private const double LeastOfNoise = 0.01;

    // An offset that only time explains is this much smaller at first than that of a shared seed.
    private const double DriftShare = 0.01;

    private readonly double[] variances;

    public Kernel(TrustRegionParameters parameters, Noise noise)
    {
        variances = [.. parameters.FirstVariances];
        if (noise != Noise.Seeded)
            (this[Term.Offset], this[Term.Tilt]) = (DriftShare * this[Term.Offset], 0);
    }

    public bool IsNoisy => this[Term.White] > 0;

    public double Length { get; set; } = FirstLength;

    /// <summary>The variance of the mean level, which is as uncertain as all the rest.</summary>
    public double Level => this[Term.Linear] + this[Term.Quadratic] + this[Term.Smooth] + this[Term.White];

    public double this[Term term]
    {
        get => variances[(int)term];
        set => variances[(int)term] = value;
    }

    /// <summary>The smooth term, from u·v, |u|² and |v|².</summary>
    public double Correlation(double dot, double uu, double vv) =>
        1 / (1 + (uu + vv - 2 * dot) / (2 * Length * Length));

    public Quad Correlation(Quad dots, double uu, Quad vvs) =>
        Quad.One / (Quad.One + (Vector256.Create(uu) + vvs - 2 * dots) * (0.5 / (Length * Length)));

    /// <summary>The covariance of the objective itself at two points.</summary>
    public double Covariance(double dot, double uu, double vv) =>
        Level + this[Term.Linear] * dot + this[Term.Quadratic] * (dot * dot + uu * vv)
        + this[Term.Smooth] * Correlation(dot, uu, vv);

    /// <summary>The same for one u and many v, in padded vectors. The first and the last may be the same.</summary>
    public void Covariances(Span<double> dots, double uu, Span<double> vvs, Span<double> covariances)
    {
        var (level, linear, quadratic, smooth) =
            (Vector256.Create(Level), this[Term.Linear], this[Term.Quadratic], this[Term.Smooth]);
        Span<Quad> products = Matrix.Quads(dots), squares = Matrix.Quads(vvs), results = Matrix.Quads(covariances);
        for (var j = 0; j < products.Length; j++)
        {
            var (dot, vv) = (products[j], squares[j]);
            results[j] = level + linear * dot + quadratic * (dot * dot + uu * vv) + smooth * Correlation(dot, uu, vv);
        }
    }

    /// <summary>
    /// The variance of the noise among calls at so many radii. Calls that share a seed differ by the jumps between
    /// them, whose number grows with the distance.
    /// </summary>
    public double WhiteAt(double radius) => this[Term.White] * (this[Term.Tilt] > 0 ? radius : 1);

    /// <summary>Keeps the same prior when the region grows by a factor.</summary>
    public void Rescale(double factor)
    {
        var square = factor * factor;
        this[Term.Linear] *= square;
        this[Term.Tilt] *= square;
        this[Term.White] = WhiteAt(factor);
        this[Term.Quadratic] *= square * square;
        this[Term.Misfit] *= IsNoisy ? square * square : 1;
        Length /= factor;
        Bound();
    }

    public void Bound()
    {
        Length = Math.Clamp(Length, LeastLength, MostLength);
        Vec.Scale(variances, 1 / variances.Max(), variances);
        var signal = this[Term.Linear] + this[Term.Quadratic] + this[Term.Smooth] / (1 + Length * Length);
        for (var term = Term.Linear; term <= Term.Tilt; term++)
        {
            var ofNoise = term <= Term.Quadratic ? LeastOfNoise * this[Term.White] : 0;
            if (this[term] > 0)
                this[term] = Math.Max(this[term], Math.Max(LeastOfSignal[(int)term] * signal, ofNoise));
        }
        Debug.Assert(variances.All(each => each is >= 0 and <= 1) && Length > 0, "A kernel is a covariance.");
    }
}
