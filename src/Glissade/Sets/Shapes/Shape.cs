namespace Glissade;

/// <summary>
/// The geometry of one kind of set, for one run and in its coordinates. It may keep scratch space and warm starts.
/// <see cref="Domain"/> says what each member means.
/// </summary>
/// <param name="minimize">The set's linear minimisation, in the user's units.</param>
/// <param name="bounds">The box around the set.</param>
internal abstract class Shape(LinearMinimizer minimize, Bounds bounds)
{
    private double[]? userDirection;
    private long calls;

    public Bounds Bounds { get; } = bounds;

    public int Dimension => Bounds.Dimension;

    public int Freedom { get; protected init; } = bounds.Free;

    public double[] Center { get; protected init; } = [];

    public double InnerRadius { get; protected init; }

    public virtual bool HasCheapProjection => true;

    /// <summary>Whether it can project in a weighted norm.</summary>
    public virtual bool TakesWeights => false;

    public virtual long LinearMinimizations => calls;

    /// <summary>Bounds on the diameter in the 1-norm and the 2-norm, where better ones are known than the box's.</summary>
    protected (double One, double Two) Widths { get; init; } = (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The least of the bounds at hand, with ‖x‖₁ ≤ √d ‖x‖₂ and ‖x‖₂² ≤ ‖x‖₁ ‖x‖∞.</summary>
    public double Diameter(int norm) => norm == 1
        ? Math.Min(Math.Min(Widths.One, Bounds.Girth), Math.Sqrt(Dimension) * Widths.Two)
        : Math.Min(Math.Min(Widths.Two, Bounds.Diagonal), Math.Sqrt(Diameter(1) * Bounds.Widest));

    public virtual void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        calls++;
        if (Bounds.Units is null)
        {
            minimize(direction, vertex);
            return;
        }
        direction.CopyTo(userDirection ??= new double[Dimension]);
        Bounds.FromUser(userDirection);
        minimize(userDirection, vertex);
        Bounds.FromUser(vertex);
    }

    public virtual bool Project(ReadOnlySpan<double> point, Span<double> nearest, double tolerance)
    {
        Project(point, weights: [], nearest);
        return true;
    }

    /// <summary>The exact projection. The weights are empty unless the shape <see cref="TakesWeights"/>.</summary>
    public abstract void Project(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest);

    public virtual void KeepInHull(Span<double> direction) => Bounds.ClearPinned(direction);

    public abstract double Depth(ReadOnlySpan<double> point);
}
