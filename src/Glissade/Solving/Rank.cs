namespace Glissade.Solving;

/// <summary>The order on calls: those that meet the limits by their value, then the rest by their violation.</summary>
internal readonly record struct Rank(double Violation, double Value) : IComparable<Rank>
{
    // A violation has clearly fallen once it has lost this share, whatever its units.
    private const double LeastFall = 1e-3;

    public static Rank Worst => new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFeasible => Violation == 0;

    /// <summary>The value, or infinity if a limit is broken.</summary>
    public double FeasibleValue => IsFeasible ? Value : double.PositiveInfinity;

    public static Rank Min(Rank a, Rank b) => b.Beats(a) ? b : a;

    public bool Beats(Rank other) =>
        Violation < other.Violation || (Violation == other.Violation && Value < other.Value);

    /// <summary>Whether it is better by more than a margin in value, or clearly nearer to the limits.</summary>
    public bool Beats(Rank other, double margin) =>
        other.IsFeasible ? FeasibleValue < other.Value - margin : Violation < (1 - LeastFall) * other.Violation;

    public int CompareTo(Rank other) => Beats(other) ? -1 : other.Beats(this) ? 1 : 0;
}
