namespace Glissade.Numerics;

/// <summary>The factor L of a positive definite matrix A = LLᵀ, grown a row at a time. Its memory is reused.</summary>
internal sealed class Cholesky
{
    private readonly List<double[]> rows = [];

    public int Count { get; private set; }

    /// <summary>ln det A.</summary>
    public double LogDeterminant => 2 * rows.Take(Count).Sum(row => Math.Log(row[^1]));

    public void Clear() => Count = 0;

    /// <summary>
    /// Adds a row of A, up to and including its diagonal entry. False, with nothing added, if A would then not be
    /// positive definite to working precision.
    /// </summary>
    public bool TryAppend(ReadOnlySpan<double> entries)
    {
        if (Count == rows.Count)
            rows.Add(new double[Count + 1]);
        Span<double> row = rows[Count], known = row[..Count];
        entries.CopyTo(row);
        Whiten(known);
        var pivot = row[Count] - Vec.Dot(known, known);
        if (!(pivot > Numbers.Epsilon * row[Count]))
            return false;
        row[Count++] = Math.Sqrt(pivot);
        return true;
    }

    /// <summary>Multiplies by L⁻¹.</summary>
    public void Whiten(Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
            values[i] = (values[i] - Vec.Dot(rows[i].AsSpan(0, i), values[..i])) / rows[i][i];
    }

    /// <summary>Multiplies by A⁻¹.</summary>
    public void Solve(Span<double> values)
    {
        Whiten(values);
        for (var i = values.Length - 1; i >= 0; i--)
        {
            values[i] /= rows[i][i];
            Vec.Move(values[..i], -values[i], rows[i].AsSpan(0, i), values[..i]);
        }
    }

    /// <summary>Writes the lower triangle of A⁻¹ = L⁻ᵀL⁻¹, by rows of <see cref="Count"/> numbers.</summary>
    public void Invert(Span<double> inverse)
    {
        // Row j first takes column j of L⁻¹, from the diagonal on, and is overwritten once nothing needs it.
        var m = Count;
        for (var j = 0; j < m; j++)
        {
            var column = inverse.Slice(j * m, m);
            column[j] = 1 / rows[j][j];
            for (var i = j + 1; i < m; i++)
                column[i] = -Vec.Dot(rows[i].AsSpan(j..i), column[j..i]) / rows[i][i];
        }
        for (var i = 0; i < m; i++)
        {
            var tail = inverse.Slice(i * m + i, m - i);
            for (var j = 0; j <= i; j++)
                inverse[i * m + j] = Vec.Dot(tail, inverse.Slice(j * m + i, m - i));
        }
    }
}
