using System.Runtime.Intrinsics;
using Glissade.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The derivatives at a point u of its covariance with each sample v. They give those of any posterior mean, as sums
/// over its weights. The gradient of a covariance is a·v + b·u, and its Hessian c·vvᵀ + d·(u − v)(u − v)ᵀ + b·I.
/// </summary>
internal sealed class Expansion
{
    private readonly GaussianProcess process;
    private readonly double[] u, a, b, d, scratch;

    public Expansion(GaussianProcess process, double[] u)
    {
        (this.process, this.u) = (process, u);
        (a, b, d, scratch) = (process.NewVector(), process.NewVector(), process.NewVector(), process.NewVector());
        process.Coordinates.AddRows(u, scratch, ..);

        var kernel = process.Kernel;
        double c = 2 * kernel[Term.Quadratic], inverse = 1 / (kernel.Length * kernel.Length), square = Vec.Dot(u, u);
        Span<Quad> dots = Matrix.Quads(scratch), squares = Matrix.Quads(process.Squares);
        for (var j = 0; j < dots.Length; j++)
        {
            var k = kernel.Correlation(dots[j], square, squares[j]);
            var radial = kernel[Term.Smooth] * inverse * k * k;
            Matrix.Quads(a)[j] = Vector256.Create(kernel[Term.Linear]) + c * dots[j] + radial;
            Matrix.Quads(b)[j] = c * squares[j] - radial;
            Matrix.Quads(d)[j] = 2 * inverse * radial * k;
        }
    }

    public double[] Point => u;

    /// <summary>For each coordinate, the derivative in it of every covariance.</summary>
    public double[][] CovarianceSlopes()
    {
        var slopes = new double[u.Length][];
        for (var k = 0; k < u.Length; k++)
        {
            Vec.Multiply(a, process.Coordinates[k], slopes[k] = process.NewVector());
            Vec.Move(slopes[k], u[k], b, slopes[k]);
        }
        return slopes;
    }

    public double[] Gradient(double[] weights)
    {
        var (gradient, own) = (new double[u.Length], Vec.Dot(weights, b));
        Vec.Multiply(weights, a, scratch);
        for (var k = 0; k < u.Length; k++)
            gradient[k] = Vec.Dot(scratch, process.Coordinates[k]) + own * u[k];
        return gradient;
    }

    public SymmetricMatrix Hessian(double[] weights)
    {
        // With s = Σ w·d·v, the sum of d·(u − v)(u − v)ᵀ is Σ w·d·vvᵀ − usᵀ − suᵀ + uuᵀ·Σ w·d.
        var (hessian, coordinates, total) = (new SymmetricMatrix(u.Length), process.Coordinates, Vec.Dot(weights, d));
        double[] factors = process.NewVector(), s = new double[u.Length];
        Vec.Multiply(weights, d, factors);
        for (var k = 0; k < u.Length; k++)
            s[k] = Vec.Dot(factors, coordinates[k]);
        Vec.Move(factors, 2 * process.Kernel[Term.Quadratic], weights, factors);
        for (var k = 0; k < u.Length; k++)
        {
            Vec.Multiply(factors, coordinates[k], scratch);
            for (var l = 0; l <= k; l++)
            {
                hessian.Rows[k][l] = hessian.Rows[l][k] =
                    Vec.Dot(scratch, coordinates[l]) - u[k] * s[l] - s[k] * u[l] + total * u[k] * u[l];
            }
        }
        hessian.AddIdentity(Vec.Dot(weights, b));
        return hessian;
    }
}
