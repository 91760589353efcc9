using System.Numerics.Tensors;
using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>The unit box, cut by one equation for each row and each column of a matrix.</summary>
internal sealed class BirkhoffShape : SingleShape
{
    private readonly DualNewton newton;
    private readonly ActiveSet activeSet;
    private readonly int size;

    public BirkhoffShape(LinearMinimizer minimize, int size)
        : base(minimize, new(Numbers.Repeat(0, size * size), Numbers.Repeat(1, size * size)))
    {
        this.size = size;
        AffineDimension = (size - 1) * (size - 1);
        Center = Numbers.Repeat(1.0 / size, Dimension);
        Widths = (2 * size, double.PositiveInfinity);
        InnerRadius = Depth(Center);
        var ones = Numbers.Repeat(1, size);
        Face Line(int first, int stride) =>
            new([.. Enumerable.Range(0, size).Select(i => first + i * stride)], ones, 1, 1);
        var lines = Enumerable.Range(0, size).SelectMany(i => new[] { Line(i * size, 1), Line(i, size) });
        newton = new([.. lines], Bounds);
        activeSet = new(this);
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance) =>
        newton.TryProject(point, nearest) || activeSet.Project(point, nearest, tolerance);

    /// <summary>Takes away the mean of each row, and then of each column.</summary>
    public override void KeepInHull(Span<double> direction)
    {
        Span<double> sums = stackalloc double[size];
        for (var start = 0; start < direction.Length; start += size)
        {
            var row = direction.Slice(start, size);
            TensorPrimitives.Subtract(row, Numbers.Sum(row) / size, row);
            Vec.Move(sums, 1, row, sums);
        }
        for (var start = 0; start < direction.Length; start += size)
            Vec.Move(direction.Slice(start, size), -1.0 / size, sums, direction.Slice(start, size));
    }

    // A step of length 1 in the hull changes an entry by at most 1 − 1 / size.
    public override double Depth(ReadOnlySpan<double> point) => Bounds.Clearance(point) / (1 - 1.0 / size);
}
