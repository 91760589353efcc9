using Glissade.Numerics;
using Glissade.Sets.Shapes;

namespace Glissade;

/// <summary>Several sets side by side, each over its own run of consecutive variables.</summary>
public sealed class ProductSet : ConvexSet
{
    private readonly (ConvexSet Set, Range Variables)[] parts;

    /// <summary>The Cartesian product of some sets.</summary>
    /// <param name="parts">At least one set, in the order of their variables.</param>
    public ProductSet(params IReadOnlyList<ConvexSet> parts) : base(TotalDimension(parts))
    {
        var end = 0;
        this.parts = [.. parts.Select(part => (part, end..(end += part.Dimension)))];
    }

    /// <inheritdoc/>
    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        RequireLengths(direction, vertex);
        foreach (var (set, variables) in parts)
            set.MinimizeLinear(direction[variables], vertex[variables]);
    }

    internal override IEnumerable<ConvexSet> Parts => parts.SelectMany(part => part.Set.Parts);

    internal override IEnumerable<Limit> LimitsAt(ReadOnlyMemory<double> point, bool orDistance) =>
        parts.SelectMany((part, index) => part.Set.LimitsAt(point[part.Variables], orDistance).Select(limit =>
            limit.Variable is { } variable
                ? limit with { Variable = part.Variables.Start.Value + variable }
                : limit with { Name = $"{limit.Name} in part {index + 1}" }));

    internal override Shape CreateShape() =>
        ProductShape.Of([.. parts.Select(part => (part.Set.CreateShape(), part.Variables))]);

    private static int TotalDimension(IReadOnlyList<ConvexSet> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        if (parts.Count == 0 || parts.Contains(null))
            throw Numbers.Refusal(nameof(parts), $"parts must hold at least one set, and no null.");
        return parts.Sum(part => part.Dimension);
    }
}
