using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>Steps of length 1 in local coordinates that improve a model.</summary>
internal static class Design
{
    /// <summary>The n + 1 corners of a regular simplex, turned at random: the fewest steps that balance.</summary>
    public static double[][] Simplex(int n, RandomKey random)
    {
        var (basis, direction) = (new Factorization(n, n), new double[n]);
        for (var attempt = 0; !basis.IsFull; attempt++)
        {
            random[attempt].FillGaussian(direction);
            basis.TryAppend(direction, leastDistance: 1e-6);
        }
        double[][] corners = [.. basis.Basis];
        var last = Rows.Combine(corners, Numbers.Repeat(-1 / Math.Sqrt(n), n));
        foreach (var corner in corners)
        {
            Vec.Move(corner, (1 - 1 / Math.Sqrt(n + 1)) / Math.Sqrt(n), last, corner);
            Vec.Scale(corner, Math.Sqrt((n + 1.0) / n), corner);
        }
        return [.. corners, last];
    }

    /// <summary>
    /// The directions in the order of how little the steps near the centre cover them, each with its cover: 1 for a
    /// single step of one radius along it. A step counts for half at the given distance, and soon for nothing beyond.
    /// </summary>
    public static IEnumerable<(double[] Direction, double Cover)> LeastCovered(
        int n, IEnumerable<double[]> steps, double reach)
    {
        var spread = new SymmetricMatrix(n);
        foreach (var step in steps)
        {
            var square = Vec.Dot(step, step);
            spread.AddOuter(1 / (1 + Math.Pow(square / (reach * reach), 2)) / Math.Max(square, 1), step);
        }
        var eigen = spread.Decompose();
        return eigen.Values.Select((cover, k) => (eigen.Vector(k).ToArray(), cover)).OrderBy(pair => pair.cover);
    }

    /// <summary>
    /// For each radius, by how much a pair of opposite samples at it would lower the variance of the gradient at the
    /// centre, on average over some directions (Müller, von Rohr and Trimpe, 2021). Noise favours wide pairs, and all
    /// that is not quadratic favours narrow ones.
    /// </summary>
    public static double[] Information(GaussianProcess process, double[][] directions, double[] radii, int calls)
    {
        var kernel = process.Kernel;

        // The covariance of the gradient at the centre with the objective at v is this multiple of v.
        double Slope(double square)
        {
            var steepness = kernel.Correlation(0, 0, square) / kernel.Length;
            return kernel[Term.Linear] + kernel[Term.Smooth] * steepness * steepness;
        }

        var multiples = Array.ConvertAll(process.Squares, Slope);
        var known = Enumerable.Range(0, directions[0].Length).Select(SlopesAlong).ToArray();
        foreach (var row in known)
            process.Factor.Whiten(row);
        return Array.ConvertAll(radii, radius => directions.Average(direction => OfPair(direction, radius)));

        double[] SlopesAlong(int k)
        {
            var row = process.NewVector();
            Vec.Multiply(multiples, process.Coordinates[k], row);
            return row;
        }

        double OfPair(double[] direction, double radius)
        {
            var (square, u) = (radius * radius, Array.ConvertAll(direction, entry => radius * entry));
            var difference = process.Covariances(u);
            Vec.Subtract(difference, process.Covariances(Array.ConvertAll(u, entry => -entry)), difference);
            process.Factor.Whiten(difference);
            var prior = 2 * (kernel.Covariance(square, square, square) - kernel.Covariance(-square, square, square));
            var noise = (2 * kernel.WhiteAt(radius) + 4 * kernel[Term.Tilt] * square) / calls
                + 2 * kernel[Term.Misfit] * square * square;
            var covariance = Rows.Multiply(known, difference);
            Vec.Move(covariance, -2 * Slope(square), u, covariance);
            return Vec.Dot(covariance, covariance) / (Math.Max(prior - Vec.Dot(difference, difference), 0) + noise);
        }
    }
}
