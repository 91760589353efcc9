using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>
/// Doubly stochastic matrices, stored row by row: no entry is negative, and each row and column adds up to 1. They are
/// the mixtures of permutations.
/// </summary>
public sealed class Birkhoff : ConvexSet
{
    private readonly int size;

    /// <summary>The matrices of one size.</summary>
    /// <param name="size">The number of rows, and of columns.</param>
    public Birkhoff(int size) : base(Numbers.Entries(size, size)) => this.size = size;

    /// <inheritdoc/>
    /// <remarks>That is the cheapest assignment of rows to columns.</remarks>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        CreateMinimizer()(direction, vertex);
    }

    /// <inheritdoc/>
    protected override LinearMinimizer CreateMinimizer() => new Assignment(size).Solve;

    /// <inheritdoc/>
    protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point)
    {
        for (var i = 0; i < Dimension; i++)
            yield return Limit.OfVariable(i, point.Span[i], 0, double.PositiveInfinity, 1);
        for (var line = 0; line < size; line++)
        {
            var column = Enumerable.Range(0, size).Sum(row => point.Span[row * size + line]);
            yield return new($"the sum of row {line + 1}", Numbers.Sum(point.Span.Slice(line * size, size)), 1, 1, 1);
            yield return new($"the sum of column {line + 1}", column, 1, 1, 1);
        }
    }

    internal override Shape CreateShape() =>
        size == 1 ? new BoxShape(MinimizeLinear, new([1], [1])) : new BirkhoffShape(CreateMinimizer(), size);
}
