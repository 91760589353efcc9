using System.Buffers;
using System.Diagnostics;

namespace Glissade.Numerics;

/// <summary>
/// The eigenvector of the greatest eigenvalue of a symmetric operator, from products with it alone: Lanczos's method,
/// with every vector kept orthogonal to all before it, and restarted from its answer when the basis is full.
/// </summary>
internal static class Lanczos
{
    private const int Capacity = 128, Restarts = 20, StepsBetweenChecks = 8, MostBisections = 64;

    // The residual, as a share of the operator's norm. The error of the eigenvalue is of the order of its square.
    private const double Tolerance = 1e-8;

    public delegate void Operator(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> product);

    public static void TopEigenvector(Operator multiply, ReadOnlySpan<double> matrix, Span<double> vector)
    {
        // A matrix with few rows has low rank, and its Krylov spaces are small.
        var steps = Math.Min(Math.Min(Capacity, vector.Length), matrix.Length / vector.Length + 1);
        var basis = ArrayPool<double>.Shared.Rent(steps * vector.Length);
        new RandomKey(0).FillGaussian(vector);
        for (var (pass, isFound) = (0, false); pass <= Restarts && !isFound; pass++)
            isFound = Improve(multiply, matrix, basis.AsSpan(0, steps * vector.Length), vector);
        Vec.Scale(vector, 1 / Vec.Norm(vector), vector);
        Debug.Assert(Math.Abs(Vec.Norm(vector) - 1) < 1e-10, "An eigenvector has length 1.");
        ArrayPool<double>.Shared.Return(basis);
    }

    private static bool Improve(Operator multiply, ReadOnlySpan<double> matrix, Span<double> basis, Span<double> vector)
    {
        int size = vector.Length, steps = basis.Length / size;
        Span<double> diagonal = stackalloc double[steps], beside = stackalloc double[steps];
        Span<double> shares = stackalloc double[steps];
        var (length, norm) = (Vec.Norm(vector), 0.0);
        for (var count = 1; ; count++)
        {
            var newest = basis.Slice((count - 1) * size, size);
            Vec.Scale(vector, 1 / length, newest);
            multiply(matrix, newest, vector);
            diagonal[count - 1] = Vec.Dot(newest, vector);

            // The three-term recurrence, and then a pass over the whole basis for what rounding has let in.
            Orthogonalize(basis[(Math.Max(count - 2, 0) * size)..(count * size)], vector);
            Orthogonalize(basis[..(count * size)], vector);
            beside[count - 1] = length = Vec.Norm(vector);
            norm = Math.Max(norm, Math.Abs(diagonal[count - 1]) + length);

            var isExhausted = !(length > 1e-12 * norm);
            if (!isExhausted && count < steps && count % StepsBetweenChecks != 0)
                continue;
            TopOfTridiagonal(diagonal[..count], beside, norm > 0 ? norm : 1, shares[..count]);
            var isFound = isExhausted || length * Math.Abs(shares[count - 1]) <= Tolerance * norm;
            if (!isFound && count < steps)
                continue;
            vector.Clear();
            for (var j = 0; j < count; j++)
                Vec.Move(vector, shares[j], basis.Slice(j * size, size), vector);
            return isFound;
        }
    }

    private static void Orthogonalize(ReadOnlySpan<double> basis, Span<double> vector)
    {
        for (var start = 0; start < basis.Length; start += vector.Length)
        {
            var other = basis.Slice(start, vector.Length);
            Vec.Move(vector, -Vec.Dot(other, vector), other, vector);
        }
    }

    /// <summary>
    /// Bisects for the least shift that makes shift · I − T positive definite, then iterates with its inverse.
    /// </summary>
    private static void TopOfTridiagonal(
        ReadOnlySpan<double> diagonal, ReadOnlySpan<double> beside, double norm, Span<double> vector)
    {
        Span<double> pivots = stackalloc double[diagonal.Length];
        var (below, above) = (diagonal[0], 3 * norm);
        for (var k = 0; k < MostBisections && above - below > 1e-13 * norm; k++)
        {
            var middle = (below + above) / 2;
            (below, above) = TryFactor(diagonal, beside, middle, pivots) ? (below, middle) : (middle, above);
        }
        TryFactor(diagonal, beside, above + 1e-13 * norm, pivots);

        // No entry of the eigenvector is negative, since none beside the diagonal is.
        vector.Fill(1);
        for (var iteration = 0; iteration < 3; iteration++)
        {
            for (var i = 1; i < vector.Length; i++)
                vector[i] += beside[i - 1] / pivots[i - 1] * vector[i - 1];
            vector[^1] /= pivots[^1];
            for (var i = vector.Length - 2; i >= 0; i--)
                vector[i] = (vector[i] + beside[i] * vector[i + 1]) / pivots[i];
            Vec.Scale(vector, 1 / Vec.Norm(vector), vector);
        }
    }

    private static bool TryFactor(
        ReadOnlySpan<double> diagonal, ReadOnlySpan<double> beside, double shift, Span<double> pivots)
    {
        for (var i = 0; i < diagonal.Length; i++)
        {
            pivots[i] = shift - diagonal[i] - (i > 0 ? beside[i - 1] * beside[i - 1] / pivots[i - 1] : 0);
            if (!(pivots[i] > 0))
                return false;
        }
        return true;
    }
}
