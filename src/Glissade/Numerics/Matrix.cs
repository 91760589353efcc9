using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Glissade.Numerics;

/// <summary>
/// A dense matrix whose rows are padded with zeros to whole quads, so that loops over them need no remainder. Its
/// memory is reused.
/// </summary>
internal sealed class Matrix
{
    private double[] entries = [];

    public int Rows { get; private set; }

    /// <summary>The length of a row, with its padding.</summary>
    public int Stride { get; private set; }

    public Span<double> this[int row] => entries.AsSpan(row * Stride, Stride);

    public static int Padded(int length) => (length + Quad.Count - 1) / Quad.Count * Quad.Count;

    public static Span<Quad> Quads(Span<double> padded) => MemoryMarshal.Cast<double, Quad>(padded);

    /// <summary>Makes it a matrix of zeros.</summary>
    public void Reset(int rows, int columns)
    {
        (Rows, Stride) = (rows, Padded(columns));
        if (entries.Length < Rows * Stride)
            entries = new double[2 * Rows * Stride];
        Array.Clear(entries, 0, Rows * Stride);
    }

    /// <summary>Adds a weighted sum of successive rows to a padded vector, in the quads of some columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows(ReadOnlySpan<double> weights, Span<double> sum, Range columns, int firstRow = 0)
    {
        var (stride, from) = (Stride / Quad.Count, columns.Start.GetOffset(Stride) / Quad.Count);
        var sums = Quads(sum)[from..(Padded(columns.End.GetOffset(Stride)) / Quad.Count)];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(from + sums.Length, stride);
        var rows = Quads(entries.AsSpan(firstRow * Stride, weights.Length * Stride));
        ref var first = ref MemoryMarshal.GetReference(rows);
        var j = 0;
        // Four sums at a time stay in registers, and hide the latency of an addition.
        for (; j + 4 <= sums.Length; j += 4)
        {
            Quad a = sums[j], b = sums[j + 1], c = sums[j + 2], d = sums[j + 3];
            for (int k = 0, at = from + j; k < weights.Length; k++, at += stride)
            {
                ref var row = ref Unsafe.Add(ref first, at);
                var weight = Vector256.Create(weights[k]);
                a = Vector256.MultiplyAddEstimate(weight, row, a);
                b = Vector256.MultiplyAddEstimate(weight, Unsafe.Add(ref row, 1), b);
                c = Vector256.MultiplyAddEstimate(weight, Unsafe.Add(ref row, 2), c);
                d = Vector256.MultiplyAddEstimate(weight, Unsafe.Add(ref row, 3), d);
            }
            (sums[j], sums[j + 1], sums[j + 2], sums[j + 3]) = (a, b, c, d);
        }
        for (; j < sums.Length; j++)
        {
            var a = sums[j];
            for (int k = 0, at = from + j; k < weights.Length; k++, at += stride)
                a = Vector256.MultiplyAddEstimate(Vector256.Create(weights[k]), Unsafe.Add(ref first, at), a);
            sums[j] = a;
        }
    }

    /// <summary>The entries of a column in successive rows, times a factor.</summary>
    public Span<double> Column(int column, int firstRow, double factor, Span<double> destination)
    {
        for (var k = 0; k < destination.Length; k++)
            destination[k] = factor * entries[(firstRow + k) * Stride + column];
        return destination;
    }
}
