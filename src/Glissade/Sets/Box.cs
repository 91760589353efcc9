namespace Glissade;

/// <summary>Each variable between its own bounds.</summary>
public sealed class Box : ConvexSet
{
    /// <summary>A box with the same bounds on every variable.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="lower">The least value of each.</param>
    /// <param name="upper">The greatest value of each.</param>
    public Box(int dimension, double lower, double upper) : base(dimension)
    {
        Lower = [.. Enumerable.Repeat(lower, dimension)];
        Upper = [.. Enumerable.Repeat(upper, dimension)];
    }

    internal double[] Lower { get; }

    internal double[] Upper { get; }

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        for (var i = 0; i < Dimension; i++)
            vertex[i] = direction[i] < 0 ? Upper[i] : Lower[i];
    }
}
