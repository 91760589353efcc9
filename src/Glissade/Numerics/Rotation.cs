using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Glissade.Numerics;

/// <summary>A plane rotation: (x, y) becomes (cos · x + sin · y, cos · y − sin · x).</summary>
internal readonly record struct Rotation(double Cos, double Sin)
{
    /// <summary>The rotation that takes (x, y) to (length, 0).</summary>
    public static Rotation Onto(double x, double y, out double length)
    {
        length = Math.Sqrt(x * x + y * y);
        return length > 0 ? new(x / length, y / length) : new(1, 0);
    }

    public void Apply(ref double x, ref double y) => (x, y) = (Cos * x + Sin * y, Cos * y - Sin * x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> x, Span<double> y)
    {
        var xs = MemoryMarshal.Cast<double, Vector256<double>>(x);
        var ys = MemoryMarshal.Cast<double, Vector256<double>>(y)[..xs.Length];
        for (var i = 0; i < xs.Length; i++)
            (xs[i], ys[i]) = (Cos * xs[i] + Sin * ys[i], Cos * ys[i] - Sin * xs[i]);
        for (var i = xs.Length * Vector256<double>.Count; i < x.Length; i++)
            Apply(ref x[i], ref y[i]);
    }
}
