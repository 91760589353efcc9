using System.Diagnostics;

namespace Glissade.Numerics;

/// <summary>
/// The singular value decomposition, as A = Σ uᵢ bᵢᵀ with orthonormal uᵢ along the shorter side and orthogonal bᵢ whose
/// lengths are the singular values. The eigenvectors of A Aᵀ give it quickly, and Jacobi's rotations then restore the
/// accuracy that squaring costs the small values.
/// </summary>
internal sealed class Svd(int rows, int columns)
{
    private readonly int count = Math.Min(rows, columns), length = Math.Max(rows, columns);
    private readonly Eigen eigen = new(Math.Min(rows, columns));
    private readonly double[] wide = new double[rows * columns], terms = new double[rows * columns];

    /// <summary>The singular values of the last matrix, in no particular order.</summary>
    public double[] Values { get; } = new double[Math.Min(rows, columns)];

    /// <summary>Decomposes a matrix, and adds up its singular values.</summary>
    public double NuclearNorm(ReadOnlySpan<double> matrix)
    {
        Copy(matrix, rows, wide);
        var scale = Numbers.Normalize(wide, wide);
        var gram = terms.AsSpan(0, count * count);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j <= i; j++)
                gram[i * count + j] = gram[j * count + i] = Vec.Dot(Row(wide, i), Row(wide, j));
        }
        eigen.Decompose(gram);

        Array.Clear(terms);
        for (var k = 0; k < count; k++)
        {
            var term = Row(terms, k);
            for (var i = 0; i < count; i++)
                Vec.Move(term, eigen.Vector(k)[i], Row(wide, i), term);
            Values[k] = Vec.Norm(term);
        }
        for (var (sweep, isSettled) = (0, false); sweep < 30 && !isSettled; sweep++)
            isSettled = Sweep();
        Debug.Assert(Math.Abs(Vec.Norm(Values) - Vec.Norm(wide)) <= 1e-10 * length, "Σσ² is the sum of squares.");
        Vec.Scale(Values, scale, Values);
        return Numbers.Sum(Values);
    }

    /// <summary>The last matrix with other singular values.</summary>
    public void Compose(ReadOnlySpan<double> values, Span<double> matrix)
    {
        Array.Clear(wide);
        for (var k = 0; k < count; k++)
        {
            if (values[k] == 0 || Values[k] == 0)
                continue;
            var factor = values[k] / Vec.Norm(Row(terms, k));
            for (var i = 0; i < count; i++)
                Vec.Move(Row(wide, i), factor * eigen.Vector(k)[i], Row(terms, k), Row(wide, i));
        }
        Copy(wide, columns, matrix);
    }

    private Span<double> Row(double[] matrix, int index) => matrix.AsSpan(index * length, length);

    /// <summary>Copies a matrix to or from the form with fewer rows than columns.</summary>
    private void Copy(ReadOnlySpan<double> from, int itsRows, Span<double> to)
    {
        if (rows <= columns)
        {
            from.CopyTo(to);
            return;
        }
        for (var (i, width) = (0, from.Length / itsRows); i < itsRows; i++)
        {
            for (var j = 0; j < width; j++)
                to[j * itsRows + i] = from[i * width + j];
        }
    }

    /// <summary>Makes each pair of terms orthogonal. True if all already were, to rounding.</summary>
    private bool Sweep()
    {
        var (largest, isSettled) = (Numbers.Peak(Values), true);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                // Squaring did no harm to the large values.
                var larger = Math.Max(Values[i], Values[j]);
                var overlap = larger < largest / 16 ? Vec.Dot(Row(terms, i), Row(terms, j)) : 0;
                if (!(Math.Abs(overlap) > 1e-14 * largest * larger))
                    continue;
                var half = (Values[i] - Values[j]) * (Values[i] + Values[j]) / 2;
                var rotation = Rotation.Onto(
                    Math.Abs(half) + Math.Sqrt(half * half + overlap * overlap), half < 0 ? -overlap : overlap, out _);
                rotation.Apply(Row(terms, i), Row(terms, j));
                rotation.Apply(eigen.Vector(i), eigen.Vector(j));
                (Values[i], Values[j], isSettled) = (Vec.Norm(Row(terms, i)), Vec.Norm(Row(terms, j)), false);
            }
        }
        return isSettled;
    }
}
