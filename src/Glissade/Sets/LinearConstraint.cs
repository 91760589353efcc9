using Glissade.Numerics;

namespace Glissade;

/// <summary>A weighted sum of the variables that must lie between two bounds.</summary>
public sealed class LinearConstraint
{
    private readonly double[] coefficients;

    /// <summary>A constraint with a bound on each side. Equal bounds make an equality.</summary>
    /// <param name="coefficients">One for each variable.</param>
    /// <param name="lower">The least the sum may be, or negative infinity.</param>
    /// <param name="upper">The most the sum may be, or infinity.</param>
    public LinearConstraint(ReadOnlySpan<double> coefficients, double lower, double upper)
    {
        Require.That(lower < double.PositiveInfinity, lower, "a number below infinity");
        Require.That(upper > double.NegativeInfinity, upper, "a number above negative infinity");
        Require.That(lower <= upper, lower, "at most the upper bound, or the set is empty");
        (this.coefficients, Lower, Upper) = (Numbers.Finite(coefficients), lower, upper);
    }

    /// <summary>The weight of each variable.</summary>
    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>The least the sum may be, or negative infinity.</summary>
    public double Lower { get; }

    /// <summary>The most the sum may be, or infinity.</summary>
    public double Upper { get; }

    /// <summary>⟨coefficients, x⟩ ≤ bound.</summary>
    /// <param name="coefficients">One for each variable.</param>
    /// <param name="bound">The most the sum may be.</param>
    public static LinearConstraint AtMost(ReadOnlySpan<double> coefficients, double bound) =>
        new(coefficients, double.NegativeInfinity, bound);

    /// <summary>⟨coefficients, x⟩ ≥ bound.</summary>
    /// <param name="coefficients">One for each variable.</param>
    /// <param name="bound">The least the sum may be.</param>
    public static LinearConstraint AtLeast(ReadOnlySpan<double> coefficients, double bound) =>
        new(coefficients, bound, double.PositiveInfinity);

    /// <summary>⟨coefficients, x⟩ = value.</summary>
    /// <param name="coefficients">One for each variable.</param>
    /// <param name="value">What the sum must be.</param>
    public static LinearConstraint Exactly(ReadOnlySpan<double> coefficients, double value) =>
        new(coefficients, value, value);

    /// <summary>The weighted sum at a point.</summary>
    /// <param name="point">One value for each variable.</param>
    public double ValueAt(ReadOnlySpan<double> point)
    {
        Require.That(point.Length == coefficients.Length, point.Length, "the number of coefficients");
        return Vec.Dot(coefficients, point);
    }
}
