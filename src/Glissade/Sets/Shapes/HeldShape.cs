namespace Glissade.Sets.Shapes;

/// <summary>A shape whose choices are pinned at one combination, which can be changed.</summary>
internal sealed class HeldShape : Shape
{
    private readonly Shape numbers;
    private readonly Choices choices;

    /// <param name="numbers">Has the choices pinned anywhere.</param>
    /// <param name="choices">They begin at their first options.</param>
    public HeldShape(Shape numbers, Choices choices) : base(WithPlainUnits(numbers.Bounds, choices))
    {
        (this.numbers, this.choices, Center) = (numbers, choices, [.. numbers.Center]);
        (AffineDimension, InnerRadius) = (numbers.AffineDimension, numbers.InnerRadius);
        (HasCheapProjection, TakesWeights) = (numbers.HasCheapProjection, numbers.TakesWeights);
        Widths = (numbers.Diameter(1), numbers.Diameter(2));
        foreach (var choice in choices.All)
            Center[choice.Variable] = choice.First;
        Hold(Center);
    }

    public override bool KnowsOutside => numbers.KnowsOutside;

    public override long LinearMinimizations => numbers.LinearMinimizations;

    public void Hold(ReadOnlySpan<double> combination)
    {
        foreach (var pinned in (double[][])[Center, Bounds.Lower, Bounds.Upper])
            choices.Copy(combination, pinned);
    }

    public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        numbers.MinimizeLinear(direction, vertex);
        choices.Copy(Center, vertex);
    }

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        var isWithinTolerance = numbers.Project(point, weights, nearest, tolerance);
        choices.Copy(Center, nearest);
        return isWithinTolerance;
    }

    public override void KeepInHull(Span<double> direction) => numbers.KeepInHull(direction);

    public override double Depth(ReadOnlySpan<double> point) => numbers.Depth(point);

    public override double Clearance(ReadOnlySpan<double> point) => numbers.Clearance(point);

    public override double WorstViolation(ReadOnlySpan<double> point, Span<double> normal) =>
        numbers.WorstViolation(point, normal);

    private static Bounds WithPlainUnits(Bounds bounds, Choices choices) => new(
        [.. bounds.Lower], [.. bounds.Upper],
        bounds.Units?.Select((unit, i) => choices.Find(i) is null ? unit : 1).ToArray());
}
