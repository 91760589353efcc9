using System.Diagnostics;

namespace Glissade.Numerics;

/// <summary>
/// The thin QR factorisation of a matrix whose columns come and go, each in time proportional to its size (Daniel,
/// Gragg, Kaufman and Stewart, 1976). Memory is taken as columns arrive, and reused after they leave.
/// </summary>
internal sealed class Factorization(int rows, int capacity)
{
    // The columns of Q and of R. Those past Count are spare.
    private readonly List<double[]> q = [], r = [];

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    /// <summary>The columns of Q.</summary>
    public IEnumerable<double[]> Basis => q.Take(Count);

    public ReadOnlySpan<double> this[int column] => q[column];

    public void Clear() => Count = 0;

    /// <summary>
    /// Takes away the part of a vector in the span of the columns, and adds its coordinates to the shares.
    /// </summary>
    public void Orthogonalize(Span<double> vector, Span<double> shares = default)
    {
        // A second pass is needed only after cancellation, and is then enough.
        var length = Vec.Norm(vector);
        for (var pass = 0; pass < 2 && (pass == 0 || Vec.Norm(vector) < 0.7 * length); pass++)
        {
            for (var j = 0; j < Count; j++)
            {
                var share = Vec.Dot(q[j], vector);
                Vec.Move(vector, -share, q[j], vector);
                if (!shares.IsEmpty)
                    shares[j] += share;
            }
        }
    }

    /// <summary>Adds a column, unless it is within the given distance of the span of the others.</summary>
    public bool TryAppend(ReadOnlySpan<double> column, double leastDistance)
    {
        if (IsFull)
            return false;
        if (Count == q.Count)
        {
            q.Add(new double[rows]);
            r.Add(new double[capacity]);
        }
        double[] direction = q[Count], shares = r[Count];
        column.CopyTo(direction);
        Array.Clear(shares, 0, Count);
        Orthogonalize(direction, shares);
        shares[Count] = Vec.Norm(direction);
        if (!(shares[Count] > leastDistance))
            return false;
        Vec.Scale(direction, 1 / shares[Count++], direction);
        Debug.Assert(q.Take(Count - 1).All(other => Math.Abs(Vec.Dot(other, q[Count - 1])) < 1e-6), "QᵀQ = I.");
        return true;
    }

    public void Remove(int column)
    {
        r.Add(r[column]);
        r.RemoveAt(column);
        Count--;

        // The later columns of R now reach one row below the diagonal.
        for (var i = column; i < Count; i++)
        {
            var rotation = Rotation.Onto(r[i][i], r[i][i + 1], out r[i][i]);
            for (var j = i + 1; j < Count; j++)
                rotation.Apply(ref r[j][i], ref r[j][i + 1]);
            rotation.Apply(q[i], q[i + 1]);
        }
    }

    /// <summary>
    /// Multiplies by the inverse of R, or of as many of its first rows and columns as there are values.
    /// </summary>
    public void Solve(Span<double> values)
    {
        for (var j = values.Length - 1; j >= 0; j--)
        {
            values[j] /= r[j][j];
            Vec.Move(values[..j], -values[j], r[j].AsSpan(0, j), values[..j]);
        }
    }

    /// <summary>Multiplies by the inverse of Rᵀ.</summary>
    public void SolveTransposed(Span<double> values)
    {
        for (var j = 0; j < values.Length; j++)
            values[j] = (values[j] - Vec.Dot(r[j].AsSpan(0, j), values[..j])) / r[j][j];
    }

    public double[] InverseRowNorms()
    {
        double[] squares = new double[Count], column = new double[Count];
        for (var j = 0; j < Count; j++)
        {
            Array.Clear(column);
            column[j] = 1;
            Solve(column.AsSpan(0, j + 1));
            for (var i = 0; i <= j; i++)
                squares[i] += column[i] * column[i];
        }
        return [.. squares.Select(Math.Sqrt)];
    }
}
