using System.Diagnostics;

namespace Glissade.Numerics;

/// <summary>
/// All eigenpairs of a symmetric matrix: Householder's reduction to a tridiagonal one, then QR steps with Wilkinson's
/// shift (Golub and Van Loan, section 8.3). It allocates nothing, since every proximal step calls it.
/// </summary>
internal sealed class Eigen(int size)
{
    private readonly double[] work = new double[size * size], vectors = new double[size * size];
    private readonly double[] beside = new double[size], scratch = new double[size];

    /// <summary>In no particular order.</summary>
    public double[] Values { get; } = new double[size];

    public Span<double> Vector(int index) => vectors.AsSpan(index * size, size);

    public void Decompose(ReadOnlySpan<double> matrix)
    {
        var scale = Numbers.Normalize(matrix, work);
        for (var k = 0; k < size; k++)
            Reflect(k);
        GatherReflections();
        for (var (last, steps) = (size - 1, 0); last > 0 && steps < 30 * size; steps++)
        {
            var first = last;
            while (first > 0 && Math.Abs(beside[first - 1]) > Numbers.Epsilon)
                first--;
            if (first == last)
                last--;
            else
                ChaseBulge(first, last);
        }
        Vec.Scale(Values, scale, Values);
        Debug.Assert(LargestResidual(matrix) <= 1e-11 * size * scale + 1e-300, "Av = λv for vectors of length 1.");
    }

    private double LargestResidual(ReadOnlySpan<double> matrix)
    {
        var largest = 0.0;
        for (var k = 0; k < size; k++)
        {
            largest = Math.Max(largest, Math.Abs((Vec.Norm(Vector(k)) - 1) * Values[k]));
            for (var i = 0; i < size; i++)
            {
                var product = Vec.Dot(matrix.Slice(i * size, size), Vector(k));
                largest = Math.Max(largest, Math.Abs(product - Values[k] * Vector(k)[i]));
            }
        }
        return largest;
    }

    /// <summary>The part of a row that lies past column k.</summary>
    private Span<double> Past(int k, double[] matrix, int row) => matrix.AsSpan(row * size + k + 1, size - k - 1);

    /// <summary>Clears row and column k with the reflection I − v vᵀ, and leaves v in that row.</summary>
    private void Reflect(int k)
    {
        Span<double> v = Past(k, work, k), w = Past(k, scratch, 0);
        var length = Vec.Norm(v);
        (Values[k], beside[k]) = (work[k * size + k], 0);
        if (!(length > Numbers.Epsilon * Numbers.Epsilon))
        {
            v.Clear();
            return;
        }
        beside[k] = -Math.CopySign(length, v[0]);
        v[0] -= beside[k];
        Vec.Scale(v, 1 / Math.Sqrt(length * Math.Abs(v[0])), v);
        for (var i = 0; i < v.Length; i++)
            w[i] = Vec.Dot(Past(k, work, k + 1 + i), v);
        Vec.Move(w, -Vec.Dot(v, w) / 2, v, w);
        for (var i = 0; i < v.Length; i++)
        {
            var row = Past(k, work, k + 1 + i);
            Vec.Move(row, -v[i], w, row);
            Vec.Move(row, -w[i], v, row);
        }
    }

    private void GatherReflections()
    {
        Array.Clear(vectors);
        for (var k = size - 1; k >= 0; k--)
        {
            vectors[k * size + k] = 1;
            var v = Past(k, work, k);
            for (var i = k + 1; i < size; i++)
            {
                var row = Past(k, vectors, i);
                Vec.Move(row, -Vec.Dot(row, v), v, row);
            }
        }
    }

    /// <summary>One implicit QR step on a block that does not split.</summary>
    private void ChaseBulge(int first, int last)
    {
        double half = (Values[last - 1] - Values[last]) / 2, square = beside[last - 1] * beside[last - 1];
        var shift = Values[last] - square / (half + Math.CopySign(Math.Sqrt(half * half + square), half));
        var (pivot, bulge) = (Values[first] - shift, beside[first]);
        for (var k = first; k < last; k++)
        {
            var rotation = Rotation.Onto(pivot, bulge, out var length);
            if (k > first)
                beside[k - 1] = length;
            var exchange = (Values[k + 1] - Values[k]) * rotation.Sin + 2 * rotation.Cos * beside[k];
            Values[k] += rotation.Sin * exchange;
            Values[k + 1] -= rotation.Sin * exchange;
            pivot = beside[k] = rotation.Cos * exchange - beside[k];
            (bulge, beside[k + 1]) = (rotation.Sin * beside[k + 1], rotation.Cos * beside[k + 1]);
            rotation.Apply(Vector(k), Vector(k + 1));
        }
    }
}
