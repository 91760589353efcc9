using System.Diagnostics;
using System.Runtime.CompilerServices;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Numerics;

/// <summary>The factor U of a positive definite matrix A = UᵀU. Its memory is reused.</summary>
internal sealed class Cholesky
{
    // Keeps a covariance matrix of moderate entries positive definite. It grows by this factor while that fails.
    private const double LeastNugget = 1e-10, NuggetGrowth = 100;

    private readonly Matrix upper = new(), lowerInverse = new() { IsLowerTriangular = true };
    private double[] reciprocals = [], scratch = [];

    public int Size => upper.Rows;

    /// <summary>ln det A.</summary>
    public double LogDeterminant => 2 * Enumerable.Range(0, Size).Sum(i => Math.Log(upper[i][i]));

    /// <summary>Returns a matrix of zeros, whose upper triangle is to be filled with A.</summary>
    public Matrix Reset(int size)
    {
        upper.Reset(size, size);
        if (scratch.Length != upper.Stride)
            (reciprocals, scratch) = (new double[upper.Stride], new double[upper.Stride]);
        return upper;
    }

    /// <summary>Factorises a covariance matrix, with as little added to its diagonal as will do.</summary>
    /// <param name="size">Its number of rows.</param>
    /// <param name="writeRow">Writes a row up to the diagonal, into a padded span. It is given them in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorize(int size, Action<int, Span<double>> writeRow)
    {
        var row = new double[Matrix.Padded(size)];
        for (var nugget = LeastNugget; nugget <= 1; nugget *= NuggetGrowth)
        {
            Reset(size);
            for (var a = 0; a < size; a++)
            {
                writeRow(a, row.AsSpan(0, Matrix.Padded(a + 1)));
                row[a] += nugget;
                for (var b = 0; b <= a; b++)
                    upper[b][a] = row[b];
            }
            if (TryFactorize())
                return;
        }
        throw new InvalidOperationException("A covariance matrix is not positive definite.");
    }

    /// <summary>Replaces A by its factor. False if A is not positive definite to working precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactorize()
    {
        Span<double> above = stackalloc double[Size];
        for (var i = 0; i < Size; i++)
        {
            var row = upper[i];
            var diagonal = row[i];
            upper.AddRows(upper.Column(i, firstRow: 0, factor: -1, above[..i]), row, i..);
            if (!(row[i] > Numbers.Epsilon * diagonal && double.IsFinite(row[i])))
                return false;
            row[..i].Clear();
            var reciprocal = reciprocals[i] = 1 / Math.Sqrt(row[i]);
            foreach (ref var quad in Matrix.Quads(row)[(i / Quad.Count)..])
                quad *= reciprocal;
            Debug.Assert(
                Math.Abs(Vec.Dot(above[..i], above[..i]) + row[i] * row[i] - diagonal) <= 1e-10 * diagonal,
                "UᵀU has the diagonal of A.");
        }
        return true;
    }

    /// <summary>Multiplies by U⁻ᵀ. Any padding is left alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(Span<double> values)
    {
        values[..Size].CopyTo(scratch);
        var rest = Matrix.Quads(scratch);
        for (var i = 0; i < Size; i++)
        {
            var solved = values[i] = scratch[i] * reciprocals[i];
            var row = Matrix.Quads(upper[i]);
            for (var j = (i + 1) / Quad.Count; j < rest.Length; j++)
                rest[j] = Matrix.AddMultiple(rest[j], -solved, row[j]);
        }
    }

    /// <summary>Uᵀz, padded: for standard normal numbers, a draw whose covariance is A.</summary>
    public double[] Color(ReadOnlySpan<double> normals)
    {
        var draw = new double[upper.Stride];
        upper.AddRows(normals, draw, ..);
        return draw;
    }

    /// <summary>Multiplies by A⁻¹.</summary>
    public void Solve(Span<double> values)
    {
        Whiten(values);
        for (var i = Size - 1; i >= 0; i--)
            values[i] = (values[i] - Vec.Dot(upper[i][(i + 1)..Size], values[(i + 1)..Size])) * reciprocals[i];
    }

    /// <summary>Writes the lower triangle of A⁻¹ = U⁻¹U⁻ᵀ.</summary>
    public void Invert(Matrix inverse)
    {
        Span<double> column = stackalloc double[Size];
        lowerInverse.Reset(Size, Size);
        for (var i = 0; i < Size; i++)
        {
            lowerInverse.AddRows(upper.Column(i, firstRow: 0, -reciprocals[i], column[..i]), lowerInverse[i], ..i);
            lowerInverse[i][i] = reciprocals[i];
        }
        inverse.Reset(Size, Size);
        for (var i = 0; i < Size; i++)
            lowerInverse.AddRows(lowerInverse.Column(i, i, factor: 1, column[i..]), inverse[i], ..(i + 1), firstRow: i);
    }
}
