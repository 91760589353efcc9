using System.Numerics.Tensors;
using Glissade.Numerics;

namespace Glissade;

/// <summary>All weighted averages of some points.</summary>
public sealed class ConvexHull : ConvexSet
{
    private readonly double[][] points;

    /// <summary>The hull of a list of points, which may repeat or lie inside it.</summary>
    /// <param name="points">At least one, all of the same length.</param>
    public ConvexHull(params IReadOnlyList<double[]> points) : base(CommonLength(points)) =>
        this.points = [.. points.Select(point => Numbers.Finite(point, nameof(points)))];

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        Numbers.Normalize(direction, vertex);
        var (best, least) = (points[0], double.PositiveInfinity);
        foreach (var point in points)
        {
            if (Vec.Dot(vertex, point) is var value && value < least)
                (best, least) = (point, value);
        }
        best.CopyTo(vertex);
    }

    /// <inheritdoc/>
    protected override bool TryGetBounds(Span<double> lower, Span<double> upper)
    {
        points[0].CopyTo(lower);
        points[0].CopyTo(upper);
        foreach (var point in points)
        {
            TensorPrimitives.Min<double>(lower, point, lower);
            TensorPrimitives.Max<double>(upper, point, upper);
        }
        return true;
    }

    private static int CommonLength(IReadOnlyList<double[]> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        if (points is [] or [null or [], ..])
            throw Numbers.Refusal(nameof(points), $"The set is empty: points must hold at least one point.");
        for (var i = 1; i < points.Count; i++)
        {
            if ((points[i]?.Length ?? 0) is var length && length != points[0].Length)
            {
                throw Numbers.Refusal(
                    nameof(points),
                    $"Point {i + 1} has {length} numbers, but must have {points[0].Length}, as the first has.");
            }
        }
        return points[0].Length;
    }
}
