namespace Glissade.Sets.Shapes;

/// <summary>
/// The geometry of one kind of set, for one run and in its coordinates. It may keep scratch space and warm starts.
/// <see cref="Domain"/> says what each member means.
/// </summary>
internal abstract class Shape(Bounds bounds)
{
    public Bounds Bounds { get; } = bounds;

    public int Dimension => Bounds.Dimension;

    public int AffineDimension { get; protected init; } = bounds.Free;

    public double[] Center { get; protected init; } = [];

    public double InnerRadius { get; protected init; }

    public bool HasCheapProjection { get; protected init; } = true;

    /// <summary>Whether it can project in a weighted norm.</summary>
    public bool TakesWeights { get; protected init; }

    /// <summary>Whether the <see cref="Clearance"/> is negative at every point outside the set.</summary>
    public virtual bool KnowsOutside => true;

    public abstract long LinearMinimizations { get; }

    /// <summary>
    /// Bounds on the diameter in the 1-norm and the 2-norm, where better ones are known than the box's.
    /// </summary>
    protected (double One, double Two) Widths { get; init; } = (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The least of the bounds at hand, with ‖x‖₁ ≤ √d ‖x‖₂ and ‖x‖₂² ≤ ‖x‖₁ ‖x‖∞.</summary>
    public double Diameter(int norm) => norm == 1
        ? Math.Min(Math.Min(Widths.One, Bounds.DiagonalL1), Math.Sqrt(Dimension) * Widths.Two)
        : Math.Min(Math.Min(Widths.Two, Bounds.Diagonal), Math.Sqrt(Diameter(1) * Bounds.Widest));

    public abstract void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex);

    /// <summary>The weights are empty unless the shape <see cref="TakesWeights"/>.</summary>
    public abstract bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance);

    public virtual void KeepInHull(Span<double> direction) => Bounds.ClearPinned(direction);

    public abstract double Depth(ReadOnlySpan<double> point);

    /// <summary>Cheap, and negative only outside the set: the depth, unless that is dear or only a guess.</summary>
    public virtual double Clearance(ReadOnlySpan<double> point) => Depth(point);

    public virtual double WorstViolation(ReadOnlySpan<double> point, Span<double> normal) => 0;
}

/// <summary>The shape of one set, with that set's linear minimisation.</summary>
/// <param name="minimize">In the user's units.</param>
/// <param name="bounds">The box around the set.</param>
internal abstract class SingleShape(LinearMinimizer minimize, Bounds bounds) : Shape(bounds)
{
    private readonly LinearMinimizer minimize = bounds.FromUser(minimize);
    private long calls;

    public override long LinearMinimizations => calls;

    public sealed override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        calls++;
        minimize(direction, vertex);
    }
}
