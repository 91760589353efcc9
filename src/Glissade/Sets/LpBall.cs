using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>The points within a distance of a centre, in the p-norm.</summary>
public class LpBall : ConvexSet
{
    private readonly double[] center;
    private readonly double p, radius;

    /// <summary>A ball about the origin.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="p">The norm, from 1 to infinity.</param>
    /// <param name="radius">The greatest distance from the origin.</param>
    public LpBall(int dimension, double p, double radius) : this(p, radius, Numbers.Repeat(0, dimension)) { }

    /// <summary>A ball about any centre.</summary>
    /// <param name="center">The centre.</param>
    /// <param name="p">The norm, from 1 to infinity.</param>
    /// <param name="radius">The greatest distance from the centre.</param>
    public LpBall(ReadOnlySpan<double> center, double p, double radius) : this(p, radius, Numbers.Finite(center)) { }

    private LpBall(double p, double radius, double[] center) : base(center.Length)
    {
        Require.That(p >= 1, p, "at least 1, or the ball is not convex");
        (this.center, this.p, this.radius) = (center, p, Numbers.Size(radius));
    }

    /// <inheritdoc/>
    public sealed override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        var steepest = TensorPrimitives.IndexOfMaxMagnitude(direction);
        var largest = Math.Abs(direction[steepest]);
        if (p == 1 || largest == 0)
        {
            center.CopyTo(vertex);
            vertex[steepest] += direction[steepest] < 0 ? radius : -radius;
            return;
        }

        // Equality in Hölder's inequality: sizes in proportion to |direction|^(1 / (p − 1)).
        TensorPrimitives.Divide(direction, largest, vertex);
        for (var i = 0; p != 2 && i < Dimension; i++)
            vertex[i] = Math.CopySign(Math.Pow(Math.Abs(vertex[i]), 1 / (p - 1)), vertex[i]);
        Vec.Move(center, -radius / Norm(vertex, p), vertex, vertex);
    }

    /// <inheritdoc/>
    protected sealed override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        var offset = new double[Dimension];
        Vec.Subtract(point.Span, center, offset);
        return [Limit.AtMost("the distance from the centre", Norm(offset, p), radius)];
    }

    internal sealed override Shape CreateShape()
    {
        var bounds = Bounds.Around(center, radius);
        if (radius == 0 || double.IsInfinity(p))
            return new BoxShape(MinimizeLinear, bounds);
        return p == 1
            ? new L1BallShape(MinimizeLinear, bounds, center, radius, cap: double.PositiveInfinity)
            : new BallShape(MinimizeLinear, bounds, center, p, radius);
    }

    /// <summary>The p-norm, without overflow or underflow.</summary>
    internal static double Norm(ReadOnlySpan<double> x, double p)
    {
        if (p == 1)
            return Vec.Norm1(x);
        if (p == 2 && Vec.Norm(x) is > 1e-140 and < 1e140 and var norm)
            return norm;
        var largest = Numbers.Peak(x);
        if (largest == 0 || double.IsInfinity(p))
            return largest;
        var sum = 0.0;
        foreach (var entry in x)
            sum += Math.Pow(Math.Abs(entry) / largest, p);
        return largest * Math.Pow(sum, 1 / p);
    }
}

/// <summary>The points whose absolute differences from a centre add up to at most a radius.</summary>
public sealed class L1Ball : LpBall
{
    /// <summary>A ball about the origin.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="radius">The greatest distance from the origin.</param>
    public L1Ball(int dimension, double radius) : base(dimension, 1, radius) { }

    /// <summary>A ball about any centre.</summary>
    /// <param name="center">The centre.</param>
    /// <param name="radius">The greatest distance from the centre.</param>
    public L1Ball(ReadOnlySpan<double> center, double radius) : base(center, 1, radius) { }
}

/// <summary>The points within a Euclidean distance of a centre.</summary>
public sealed class L2Ball : LpBall
{
    /// <inheritdoc cref="L1Ball(int, double)"/>
    public L2Ball(int dimension, double radius) : base(dimension, 2, radius) { }

    /// <inheritdoc cref="L1Ball(ReadOnlySpan{double}, double)"/>
    public L2Ball(ReadOnlySpan<double> center, double radius) : base(center, 2, radius) { }
}
