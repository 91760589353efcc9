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
    private const int D = 100, Width = 8, Group = 6;

    private readonly double smoothness, lipschitz;

    // For every eight columns of C: that part of −Cᵀx*, then their rows from the diagonal down.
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
        var rows = MemoryMarshal.Cast<double, Lanes>(panels.Span);
        for (var column = 0; column < D; rows = rows[(1 + D - column)..], column += Width)
        {
            for (var i = column; i < D; i++)
            {
                rows[1 + i - column] = Vector512.Create(c[i], column);
                rows[0] -= rows[1 + i - column] * best[i];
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

    public double Error(ReadOnlySpan<double> x)
    {
        Span<double> value = [0];
        Evaluate(x, seeds: [], value);
        return value[0];
    }

    private void Evaluate(ReadOnlySpan<double> points, ReadOnlySpan<int> seeds, Span<double> values)
    {
        var whole = values.Length - values.Length % Group;
        for (var i = 0; i < whole; i += Group)
            EvaluateGroup(points[(i * D)..], values[i..]);
        if (whole == values.Length)
            return;
        Span<double> padded = stackalloc double[Group * D], results = stackalloc double[Group];
        points[(whole * D)..].CopyTo(padded);
        EvaluateGroup(padded, results);
        results[..(values.Length - whole)].CopyTo(values[whole..]);
    }

    /// <summary>
    /// Each entry of C is loaded once for six products. More sums would not fit the sixteen registers of AVX2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateGroup(ReadOnlySpan<double> points, Span<double> values)
    {
        Span<Lanes> squares = stackalloc Lanes[Group];
        var rest = MemoryMarshal.Cast<double, Lanes>(panels.Span);
        for (var skipped = 0; skipped < D; rest = rest[(1 + D - skipped)..], skipped += Width)
            AddPanel(rest[..(1 + D - skipped)], points[skipped..(Group * D)], squares);
        for (var k = 0; k < Group; k++)
            values[k] = Vector512.Sum(squares[k]) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPanel(ReadOnlySpan<Lanes> panel, ReadOnlySpan<double> points, Span<Lanes> squares)
    {
        Lanes p = panel[0], q = p, r = p, s = p, t = p, u = p;
        ref var x = ref MemoryMarshal.GetReference(points);
        foreach (var row in panel[1..])
        {
            p = AddMultiple(p, row, x);
            q = AddMultiple(q, row, Unsafe.Add(ref x, D));
            r = AddMultiple(r, row, Unsafe.Add(ref x, 2 * D));
            s = AddMultiple(s, row, Unsafe.Add(ref x, 3 * D));
            t = AddMultiple(t, row, Unsafe.Add(ref x, 4 * D));
            u = AddMultiple(u, row, Unsafe.Add(ref x, 5 * D));
            x = ref Unsafe.Add(ref x, 1);
        }
        squares[0] += p * p;
        squares[1] += q * q;
        squares[2] += r * r;
        squares[3] += s * s;
        squares[4] += t * t;
        squares[5] += u * u;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes AddMultiple(Lanes sum, Lanes row, double factor) =>
        Vector512.MultiplyAddEstimate(row, Vector512.Create(factor), sum);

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
}
