using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Glissade;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Paper;

/// <summary>
/// The paper's experiment: f(x) = ½⟨x, Ax⟩ − ⟨b, x⟩ on the simplex, with A = RRᵀ for a uniform R, and b = Ax*. It is
/// evaluated as f(x) − f* = ½‖Cᵀx − Cᵀx*‖², where A = CCᵀ and C is triangular.
/// </summary>
internal sealed class Quadratic
{
    private const int D = 100, Width = 16;

    private readonly double smoothness, lipschitz;

    // For every sixteen columns of C: that part of −Cᵀx*, then their rows from the diagonal down.
    private readonly Memory<double> panels = Aligned(D * (D + Width));

    public Quadratic()
    {
        var random = new MersenneTwister(0);
        var root = Table(_ => Table(_ => random.NextDouble()));
        var a = Table(i => Table(j => Dot(root[i], root[j])));
        var weights = Table(_ => random.NextDouble());
        var best = Table(i => weights[i] / weights.Sum());
        var b = Table(i => Dot(a[i], best));

        // The largest entry of A is L for p = 1, and the gradient is longest at a vertex.
        smoothness = a.Max(row => row.Max());
        lipschitz = Math.Sqrt(a.Max(row => Dot(row, row) - 2 * Dot(row, b) + Dot(b, b)));

        var c = Cholesky(a);
        var rows = MemoryMarshal.Cast<double, Row>(panels.Span);
        for (var column = 0; column < D; rows = rows[(1 + D - column)..], column += Width)
        {
            for (var i = column; i < D; i++)
            {
                var row = new Row(Vector512.Create(c[i], column), Vector512.Create(c[i], column + 8));
                rows[1 + i - column] = row;
                rows[0] = new(rows[0].Left - row.Left * best[i], rows[0].Right - row.Right * best[i]);
            }
        }
    }

    public static bool IsBatch(string rule) =>
        rule is "theory" or "theory-unit" or "theory-exact" || (int.TryParse(rule, out var size) && size >= 1);

    /// <summary>One run from the first vertex, with the settings of the authors' experiment.</summary>
    public Solution Solve(string method, string rule, long calls, int workers, IProgress<Snapshot>? progress = null)
    {
        var isFixed = int.TryParse(rule, out var size);
        var batch = isFixed ? size : BatchSize.Theory;
        var sliding = new ZoScgs
        {
            Batch = batch,
            Norm = 1,
            Smoothness = smoothness,
            Lipschitz = rule == "theory-unit" ? 1 : lipschitz,
            Smoothing = 1e-6,

            // With small batches β is soon so small that the printed loop only crawls to the exact projection.
            PrintedInnerLoop = isFixed ? size >= 1000 : rule != "theory-exact",
        };
        return Optimizer.Minimize(Evaluate, new Simplex(D), new()
        {
            Budget = calls,
            Method = method == "zscg" ? new Zscg { Batch = batch, Norm = 1 } : sliding,
            Start = Table(i => i == 0 ? 1.0 : 0),
            Noise = Noise.None,
            DefinedOutside = true,
            Workers = workers,
            Progress = progress,
        });
    }

    public double Error(ReadOnlySpan<double> x) => Errors(x, x, x, x)[0];

    private void Evaluate(ReadOnlySpan<double> points, ReadOnlySpan<int> seeds, Span<double> values)
    {
        var i = 0;
        for (; i + 4 <= values.Length; i += 4, points = points[(4 * D)..])
            Errors(points, points[D..], points[(2 * D)..], points[(3 * D)..]).CopyTo(values[i..]);
        for (; i < values.Length; i++, points = points[D..])
            values[i] = Error(points);
    }

    /// <summary>Four points at once, so that each entry of C is loaded once for four products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> Errors(
        ReadOnlySpan<double> p, ReadOnlySpan<double> q, ReadOnlySpan<double> r, ReadOnlySpan<double> s)
    {
        Lanes sumP = default, sumQ = default, sumR = default, sumS = default;
        var rest = MemoryMarshal.Cast<double, Row>(panels.Span);
        for (var skipped = 0; skipped < D; rest = rest[(1 + D - skipped)..], skipped += Width)
        {
            Lanes left = rest[0].Left, right = rest[0].Right;
            var rows = rest.Slice(1, D - skipped);
            var ps = p.Slice(skipped, rows.Length);
            var qs = q.Slice(skipped, rows.Length);
            var rs = r.Slice(skipped, rows.Length);
            var ss = s.Slice(skipped, rows.Length);
            Lanes p0 = left, q0 = left, r0 = left, s0 = left, p1 = right, q1 = right, r1 = right, s1 = right;
            for (var i = 0; i < rows.Length; i++)
            {
                Lanes c0 = rows[i].Left, c1 = rows[i].Right;
                AddMultiples(ref p0, ref p1, c0, c1, ps[i]);
                AddMultiples(ref q0, ref q1, c0, c1, qs[i]);
                AddMultiples(ref r0, ref r1, c0, c1, rs[i]);
                AddMultiples(ref s0, ref s1, c0, c1, ss[i]);
            }
            sumP += p0 * p0 + p1 * p1;
            sumQ += q0 * q0 + q1 * q1;
            sumR += r0 * r0 + r1 * r1;
            sumS += s0 * s0 + s1 * s1;
        }
        return Vector256.Create(Vector512.Sum(sumP), Vector512.Sum(sumQ), Vector512.Sum(sumR), Vector512.Sum(sumS)) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiples(ref Lanes sum0, ref Lanes sum1, Lanes c0, Lanes c1, double factor)
    {
        var factors = Vector512.Create(factor);
        sum0 = Vector512.MultiplyAddEstimate(c0, factors, sum0);
        sum1 = Vector512.MultiplyAddEstimate(c1, factors, sum1);
    }

    /// <summary>The rows of C, padded with zeros to whole panels.</summary>
    private static double[][] Cholesky(double[][] a)
    {
        var c = Table(_ => new double[D + Width]);
        for (var i = 0; i < D; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = a[i][j] - Dot(c[i], c[j]);
                c[i][j] = i == j ? Math.Sqrt(rest) : rest / c[j][j];
            }
        }
        return c;
    }

    /// <summary>Memory that starts on a cache line: a load that straddles two costs double.</summary>
    private static Memory<double> Aligned(int length)
    {
        var array = GC.AllocateArray<double>(length + 8, pinned: true);
        return array.AsMemory((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & 63) / sizeof(double), length);
    }

    private static double Dot(double[] x, double[] y)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    private static T[] Table<T>(Func<int, T> entry) => [.. Enumerable.Range(0, D).Select(entry)];

    private readonly record struct Row(Lanes Left, Lanes Right);
}
