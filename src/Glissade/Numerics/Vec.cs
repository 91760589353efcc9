using System.Numerics.Tensors;

namespace Glissade;

/// <summary>The vector kernels that methods are written in. The destination comes last, and may be an input.</summary>
internal static class Vec
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Distance(x, y);

    public static void Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> difference) =>
        TensorPrimitives.Subtract(x, y, difference);

    public static void Scale(ReadOnlySpan<double> x, double factor, Span<double> scaled) =>
        TensorPrimitives.Multiply(x, factor, scaled);

    /// <summary>x + step · direction.</summary>
    public static void Move(ReadOnlySpan<double> x, double step, ReadOnlySpan<double> direction, Span<double> moved) =>
        TensorPrimitives.MultiplyAdd(direction, step, x, moved);

    /// <summary>x + share · (y − x), which leaves alone a coordinate where the two agree.</summary>
    public static void Blend(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double share, Span<double> blend)
    {
        for (var i = 0; i < blend.Length; i++)
            blend[i] = x[i] + share * (y[i] - x[i]);
    }
}
