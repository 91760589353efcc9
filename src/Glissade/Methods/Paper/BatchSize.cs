using System.Globalization;

namespace Glissade;

/// <summary>
/// The directions of an iteration, at two calls each: a number, <see cref="Theory"/>, or by default
/// <see cref="Auto"/>.
/// </summary>
public readonly record struct BatchSize
{
    private BatchSize(int? directions, bool isTheory) => (Directions, IsTheory) = (directions, isTheory);

    /// <summary>A size in proportion to the dimension, which grows with the iterations.</summary>
    public static BatchSize Auto => default;

    /// <summary>The growing sizes for which the method's rate is proved.</summary>
    public static BatchSize Theory => new(null, isTheory: true);

    internal int? Directions { get; }

    internal bool IsTheory { get; }

    /// <summary>The same number of directions in every iteration.</summary>
    /// <param name="directions">At least 1.</param>
    public static implicit operator BatchSize(int directions) => new(directions, isTheory: false);

    /// <summary>The number, <c>theory</c> or <c>auto</c>.</summary>
    public override string ToString() =>
        Directions?.ToString(CultureInfo.InvariantCulture) ?? (IsTheory ? "theory" : "auto");
}
