using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>
/// Shapes side by side. A narrow one is enlarged as a whole, which leaves its projection what it was.
/// </summary>
internal sealed class ProductShape : Shape
{
    private readonly Part[] parts;
    private readonly double[] scratch;

    private ProductShape(Part[] parts, Bounds bounds) : base(bounds)
    {
        (this.parts, scratch) = (parts, new double[Dimension]);
        AffineDimension = parts.Sum(part => part.Shape.AffineDimension);
        Center = Join(parts, part => part.Enlarge(part.Shape.Center));
        InnerRadius = parts.Where(part => part.Shape.AffineDimension > 0)
            .Select(part => part.Shape.InnerRadius / part.Unit).DefaultIfEmpty().Min();
        Widths = (
            parts.Sum(part => part.Shape.Diameter(1) / part.Unit),
            Vec.Norm([.. parts.Select(part => part.Shape.Diameter(2) / part.Unit)]));
        HasCheapProjection = parts.All(part => part.Shape.HasCheapProjection);
        TakesWeights = parts.All(part => part.Shape.TakesWeights);
    }

    public override bool KnowsOutside => Array.TrueForAll(parts, part => part.Shape.KnowsOutside);

    public override long LinearMinimizations => parts.Sum(part => part.Shape.LinearMinimizations);

    public static ProductShape Of((Shape Shape, Range Variables)[] shapes)
    {
        var sizes = Bounds.UnitsFor(shapes.Select(part => part.Shape.Bounds.Widest));
        Part[] parts = [.. shapes.Select((part, i) => new Part(part.Shape, part.Variables, sizes?[i] ?? 1))];
        var units = Join(parts, part =>
            (part.Shape.Bounds.Units ?? Numbers.Repeat(1, part.Shape.Dimension)).Select(unit => unit * part.Unit));
        return new(parts, new(
            Join(parts, part => part.Enlarge(part.Shape.Bounds.Lower)),
            Join(parts, part => part.Enlarge(part.Shape.Bounds.Upper)),
            units.All(unit => unit == 1) ? null : units));
    }

    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        foreach (var (shape, variables, unit) in parts)
        {
            shape.MinimizeLinear(direction[variables], vertex[variables]);
            Vec.Scale(vertex[variables], 1 / unit, vertex[variables]);
        }
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        var isWithinTolerance = true;
        foreach (var (shape, variables, unit) in parts)
        {
            var own = nearest[variables];
            Vec.Scale(point[variables], unit, own);
            isWithinTolerance &= shape.Project(
                own, weights.IsEmpty ? [] : weights[variables], own, tolerance * unit * unit / parts.Length);
            Vec.Scale(own, 1 / unit, own);
        }
        return isWithinTolerance;
    }

    public override void KeepInHull(Span<double> direction)
    {
        foreach (var (shape, variables, _) in parts)
            shape.KeepInHull(direction[variables]);
    }

    public override double Depth(ReadOnlySpan<double> point) => Least(point, (shape, own) => shape.Depth(own));

    public override double Clearance(ReadOnlySpan<double> point) => Least(point, (shape, own) => shape.Clearance(own));

    public override double WorstViolation(ReadOnlySpan<double> point, Span<double> normal)
    {
        var (worst, most) = (default(Range), 0.0);
        foreach (var (shape, variables, unit) in parts)
        {
            Vec.Scale(point[variables], unit, scratch.AsSpan(variables));
            if (shape.WorstViolation(scratch.AsSpan(variables), normal[variables]) / unit is var distance
                && distance > most)
                (worst, most) = (variables, distance);
        }
        normal[..worst.Start].Clear();
        normal[worst.End..].Clear();
        return most;
    }

    private double Least(ReadOnlySpan<double> point, Func<Shape, ReadOnlySpan<double>, double> distance)
    {
        var least = double.PositiveInfinity;
        foreach (var (shape, variables, unit) in parts)
        {
            Vec.Scale(point[variables], unit, scratch.AsSpan(variables));
            if (shape.AffineDimension > 0)
                least = Math.Min(least, distance(shape, scratch.AsSpan(variables)) / unit);
        }
        return least;
    }

    private static double[] Join(Part[] parts, Func<Part, IEnumerable<double>> values) => [.. parts.SelectMany(values)];

    /// <summary>A shape, where it stands, and the length in its own coordinates of one unit of the product's.</summary>
    private sealed record Part(Shape Shape, Range Variables, double Unit)
    {
        public IEnumerable<double> Enlarge(double[] point) => point.Select(value => value / Unit);
    }
}
