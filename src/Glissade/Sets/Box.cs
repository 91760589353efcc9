using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>
/// Each variable between its own bounds. Equal bounds pin a variable. A bound may be infinite, if the run has a start.
/// </summary>
public sealed class Box : ConvexSet
{
    private readonly double[] lower, upper;

    /// <summary>A box with the same bounds on every variable.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    public Box(int dimension, double lower, double upper)
        : this(Numbers.Repeat(lower, dimension), Numbers.Repeat(upper, dimension)) { }

    /// <summary>A box with bounds for each variable.</summary>
    /// <param name="lower">The least value of each, or negative infinity.</param>
    /// <param name="upper">The greatest value of each, or infinity.</param>
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) : base(lower.Length)
    {
        this.lower = Numbers.FiniteOr(double.NegativeInfinity, lower);
        this.upper = Numbers.FiniteOr(double.PositiveInfinity, upper);
        Numbers.RequireOrder(lower, upper);
    }

    internal ReadOnlySpan<double> Lower => lower;

    internal ReadOnlySpan<double> Upper => upper;

    /// <inheritdoc/>
    /// <remarks>A variable that can go on without end in that direction is given its infinite bound.</remarks>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        for (var i = 0; i < Dimension; i++)
        {
            vertex[i] = direction[i] < 0 ? upper[i] : lower[i];
            if (double.IsInfinity(vertex[i]) && direction[i] == 0)
                vertex[i] = Math.Min(upper[i], 0);
        }
    }

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) => Enumerable.Range(0, Dimension)
        .Select(i => Limit.OfVariable(i, point.Span[i], lower[i], upper[i], upper[i] - lower[i]));

    /// <inheritdoc/>
    protected override ConvexSet? Truncate(ReadOnlySpan<double> center, ReadOnlySpan<double> reach)
    {
        double[] least = [.. lower], most = [.. upper];
        for (var i = 0; i < Dimension; i++)
        {
            var middle = Math.Clamp(center[i], lower[i], upper[i]);
            least[i] = Math.Max(lower[i], middle - reach[i]);
            most[i] = Math.Min(upper[i], middle + reach[i]);
        }
        return least.SequenceEqual(lower) && most.SequenceEqual(upper) ? null : new Box(least, most);
    }

    /// <inheritdoc/>
    protected override bool TryGetBounds(Span<double> lower, Span<double> upper)
    {
        Lower.CopyTo(lower);
        Upper.CopyTo(upper);
        return true;
    }

    internal override Shape CreateShape() => new BoxShape(MinimizeLinear, Bounds.Stretched(lower, upper));

    /// <summary>With ranges as nearly equal as powers of two make them, so that units hardly matter.</summary>
    internal Shape CreateEvenShape() =>
        new BoxShape(MinimizeLinear, Bounds.Stretched(lower, upper, comparable: Math.Sqrt(2)));
}
