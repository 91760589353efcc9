using System.Runtime.InteropServices;

namespace Glissade.Polytopes.Programming;

/// <summary>
/// Sparse Gaussian elimination. To limit the fill it pivots in the shortest column, and there in the shortest row whose
/// entry is large enough (Duff, Erisman and Reid, Direct Methods for Sparse Matrices, chapter 7).
/// </summary>
internal sealed class Elimination
{
    // A pivot is at least this share of its column's largest entry, which bounds the growth of rounding.
    private const double Threshold = 0.1;

    // A column of a scaled matrix that has nothing larger left depends on those before it.
    private const double Singular = 1e-13;

    // For each column, its entries in the rows that have no pivot yet, or null once it is done; and those in the rest.
    private readonly List<Entry>?[] active;
    private readonly List<Entry>[] eliminated;

    // For each row, the columns that have had an entry in it, and how many of those are left.
    private readonly List<int>[] columnsIn;
    private readonly int[] rowLengths, places;
    private readonly PriorityQueue<int, (int Length, int Column)> shortest = new();
    private readonly List<Eta> lower = [], upper = [];

    public Elimination(SparseVector[] columns)
    {
        active = Array.ConvertAll(columns, column => column.Entries.ToList());
        eliminated = Array.ConvertAll(columns, _ => new List<Entry>());
        columnsIn = Array.ConvertAll(columns, _ => new List<int>());
        (places, Pivots) = (Array.ConvertAll(columns, _ => -1), new int?[columns.Length]);
        foreach (var (j, column) in columns.Index())
        {
            Array.ForEach(column.Entries, entry => columnsIn[entry.Index].Add(j));
            shortest.Enqueue(j, (column.Entries.Length, j));
        }
        rowLengths = Array.ConvertAll(columnsIn, row => row.Count);
        while (shortest.TryDequeue(out var j, out var queued))
        {
            if (active[j]?.Count == queued.Length)
                Eliminate(j);
        }
    }

    /// <summary>For each row, the column that has its pivot there. Null for some if the matrix is singular.</summary>
    public int?[] Pivots { get; }

    /// <summary>The inverse of the matrix with its columns in the order of <see cref="Pivots"/>.</summary>
    public BasisInverse Inverse => new(lower.Concat(Enumerable.Reverse(upper)));

    private void Eliminate(int j)
    {
        var column = active[j]!;
        active[j] = null;
        column.ForEach(entry => rowLengths[entry.Index]--);
        var largest = column.Count > 0 ? column.Max(entry => Math.Abs(entry.Value)) : 0;
        if (largest < Singular)
            return;
        var pivot = column.Where(entry => Math.Abs(entry.Value) >= Threshold * largest)
            .MinBy(entry => (rowLengths[entry.Index], -Math.Abs(entry.Value)));
        column.Remove(pivot);
        var multipliers = column.ConvertAll(entry => entry with { Value = entry.Value / pivot.Value });
        Pivots[pivot.Index] = j;
        upper.Add(new(pivot.Index, pivot.Value, new(active.Length, [.. eliminated[j]])));
        if (multipliers.Count > 0)
            lower.Add(new(pivot.Index, 1, new(active.Length, [.. multipliers])));
        foreach (var other in columnsIn[pivot.Index].Where(other => active[other] is not null))
            Subtract(other, pivot.Index, multipliers);
    }

    /// <summary>Takes the multiples of the pivot's row from the other rows, in one column.</summary>
    private void Subtract(int j, int pivotRow, List<Entry> multipliers)
    {
        var column = active[j]!;
        var place = column.FindIndex(entry => entry.Index == pivotRow);
        var above = column[place];
        eliminated[j].Add(above);
        column.RemoveAt(place);
        for (var k = 0; k < column.Count; k++)
            places[column[k].Index] = k;
        foreach (var (row, multiplier) in multipliers)
        {
            if (places[row] >= 0)
            {
                CollectionsMarshal.AsSpan(column)[places[row]].Value -= multiplier * above.Value;
                continue;
            }
            column.Add(new(row, -multiplier * above.Value));
            columnsIn[row].Add(j);
            rowLengths[row]++;
        }
        foreach (var entry in column)
            places[entry.Index] = -1;
        shortest.Enqueue(j, (column.Count, j));
    }
}
