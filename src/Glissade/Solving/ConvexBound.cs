namespace Glissade.Solving;

/// <summary>What a searcher's planes have shown, about an objective that may or may not be convex.</summary>
internal sealed class ConvexBound
{
    /// <summary>A bound from below on the optimal value, if the objective is convex.</summary>
    public double? Value { get; private set; }

    /// <summary>Whether a value was seen below a plane.</summary>
    public bool IsRefuted { get; private set; }

    /// <summary>The variables in which no plane has any slope.</summary>
    public HashSet<int> LevelVariables { get; set; } = [];

    public void Raise(double bound) => Value = IsRefuted || !double.IsFinite(bound) || Value >= bound ? Value : bound;

    public void Refute() => (Value, IsRefuted) = (null, true);
}
