using System.Numerics.Tensors;

namespace Glissade.Polytopes.Programming;

internal record struct Entry(int Index, double Value);

/// <summary>The entries of a vector that are not zero.</summary>
internal readonly struct SparseVector
{
    // From this share of non-zero entries on, vector instructions over all of them are quicker.
    private const double DenseShare = 0.2;

    private readonly double[]? dense;

    public SparseVector(int length, Entry[] entries)
    {
        Entries = entries;
        if (entries.Length <= DenseShare * length)
            return;
        dense = new double[length];
        foreach (var (index, value) in entries)
            dense[index] = value;
    }

    public Entry[] Entries { get; }

    public static SparseVector Of(ReadOnlySpan<double> vector)
    {
        List<Entry> entries = [];
        for (var i = 0; i < vector.Length; i++)
        {
            if (vector[i] != 0)
                entries.Add(new(i, vector[i]));
        }
        return new(vector.Length, [.. entries]);
    }

    /// <summary>The columns of the matrix that has these rows.</summary>
    public static SparseVector[] Transpose(SparseVector[] rows, int width)
    {
        List<Entry>[] columns = [.. Enumerable.Range(0, width).Select(_ => new List<Entry>())];
        foreach (var (i, row) in rows.Index())
        {
            foreach (var (j, value) in row.Entries)
                columns[j].Add(new(i, value));
        }
        return Array.ConvertAll(columns, column => new SparseVector(rows.Length, [.. column]));
    }

    public double Dot(ReadOnlySpan<double> other)
    {
        if (dense is not null)
            return TensorPrimitives.Dot(dense, other);
        var sum = 0.0;
        foreach (var (index, value) in Entries)
            sum += value * other[index];
        return sum;
    }

    public void AddTo(Span<double> other, double factor)
    {
        if (factor == 0)
            return;
        if (dense is not null)
        {
            TensorPrimitives.MultiplyAdd(dense, factor, other, other);
            return;
        }
        foreach (var (index, value) in Entries)
            other[index] += factor * value;
    }
}
