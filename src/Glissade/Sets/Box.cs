using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>Each variable between its own bounds. Equal bounds pin a variable.</summary>
public sealed class Box : ConvexSet
{
    private readonly double[] lower, upper;

    /// <summary>A box with the same bounds on every variable.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="lower">The least value of each.</param>
    /// <param name="upper">The greatest value of each.</param>
    public Box(int dimension, double lower, double upper) : base(dimension)
    {
        this.lower = Numbers.Repeat(Numbers.Finite(lower), dimension);
        this.upper = Numbers.Repeat(Numbers.Finite(upper), dimension);
        Numbers.RequireOrder(this.lower, this.upper);
    }

    /// <summary>A box with bounds for each variable.</summary>
    /// <param name="lower">The least value of each.</param>
    /// <param name="upper">The greatest value of each.</param>
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) : base(lower.Length)
    {
        this.lower = Numbers.Finite(lower);
        this.upper = Numbers.Finite(upper);
        Numbers.RequireOrder(lower, upper);
    }

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        for (var i = 0; i < Dimension; i++)
            vertex[i] = direction[i] < 0 ? upper[i] : lower[i];
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) => Enumerable.Range(0, Dimension)
        .Select(i => Limit.OfVariable(i, point.Span[i], lower[i], upper[i], upper[i] - lower[i]));

    internal override Shape CreateShape() => new BoxShape(MinimizeLinear, Bounds.Stretched(lower, upper));
}
