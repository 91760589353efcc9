using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Octet = System.Runtime.Intrinsics.Vector512<double>;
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

    /// <summary>Whether it is zero above the diagonal, which saves work.</summary>
    public bool IsLowerTriangular { get; init; }

    public Span<double> this[int row] => entries.AsSpan(row * Stride, Stride);

    public static int Padded(int length) => (length + Quad.Count - 1) / Quad.Count * Quad.Count;

    public static Span<Quad> Quads(Span<double> padded) => MemoryMarshal.Cast<double, Quad>(padded);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad AddMultiple(Quad sum, double weight, Quad term) =>
        Vector256.MultiplyAddEstimate(Vector256.Create(weight), term, sum);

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
        // Sums stay in registers, and rows take turns at several of them to hide the latency of an addition.
        for (; j + 4 <= sums.Length; j += 4)
        {
            var octets = MemoryMarshal.Cast<Quad, Octet>(sums.Slice(j, 4));
            Octet a = octets[0], b = octets[1], c = default, d = default;
            var k = FirstNonzero(from + j, firstRow);
            ref var row = ref Unsafe.Add(ref first, from + j);
            for (; k + 2 <= weights.Length; k += 2)
            {
                a = AddMultiple(a, weights[k], ref Unsafe.Add(ref row, k * stride));
                b = AddMultiple(b, weights[k], ref Unsafe.Add(ref row, k * stride + 2));
                c = AddMultiple(c, weights[k + 1], ref Unsafe.Add(ref row, (k + 1) * stride));
                d = AddMultiple(d, weights[k + 1], ref Unsafe.Add(ref row, (k + 1) * stride + 2));
            }
            if (k < weights.Length)
            {
                a = AddMultiple(a, weights[k], ref Unsafe.Add(ref row, k * stride));
                b = AddMultiple(b, weights[k], ref Unsafe.Add(ref row, k * stride + 2));
            }
            (octets[0], octets[1]) = (a + c, b + d);
        }
        for (; j < sums.Length; j++)
        {
            Quad a = sums[j], b = default, c = default, d = default;
            var k = FirstNonzero(from + j, firstRow);
            ref var row = ref Unsafe.Add(ref first, from + j);
            for (; k + 4 <= weights.Length; k += 4)
            {
                a = AddMultiple(a, weights[k], Unsafe.Add(ref row, k * stride));
                b = AddMultiple(b, weights[k + 1], Unsafe.Add(ref row, (k + 1) * stride));
                c = AddMultiple(c, weights[k + 2], Unsafe.Add(ref row, (k + 2) * stride));
                d = AddMultiple(d, weights[k + 3], Unsafe.Add(ref row, (k + 3) * stride));
            }
            for (; k < weights.Length; k++)
                a = AddMultiple(a, weights[k], Unsafe.Add(ref row, k * stride));
            sums[j] = a + b + (c + d);
        }
    }

    /// <summary>The entries of a column in successive rows, times a factor.</summary>
    public Span<double> Column(int column, int firstRow, double factor, Span<double> destination)
    {
        for (var k = 0; k < destination.Length; k++)
            destination[k] = factor * entries[(firstRow + k) * Stride + column];
        return destination;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Octet AddMultiple(Octet sum, double weight, ref Quad pair) =>
        Vector512.MultiplyAddEstimate(Vector512.Create(weight), Unsafe.As<Quad, Octet>(ref pair), sum);

    private int FirstNonzero(int quad, int firstRow) =>
        IsLowerTriangular ? Math.Max(Quad.Count * quad - firstRow, 0) : 0;
}
