using System.Globalization;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Glissade.Numerics;

/// <summary>The numbers that define a set: how they are checked, and what counts as rounding among them.</summary>
internal static class Numbers
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    // Squares of lengths must not overflow.
    private const double Largest = 1e150;
    private const string Moderate = "a finite number, at most 1e150 in size";
    private const string Bounded = $"{Moderate}, for the set to be bounded";

    private static readonly double[] Ones = Repeat(1, 256);

    public static double Peak(ReadOnlySpan<double> values) => Math.Abs(TensorPrimitives.MaxMagnitude(values));

    /// <summary>
    /// Divides by the largest magnitude, which it returns, so that squares neither overflow nor vanish.
    /// </summary>
    public static double Normalize(ReadOnlySpan<double> values, Span<double> normalized)
    {
        var peak = Peak(values);
        TensorPrimitives.Divide(values, peak > 0 ? peak : 1, normalized);
        return peak;
    }

    /// <summary>Multiplies by a power of two, with the largest finite number in place of an overflow.</summary>
    public static double Shift(double value, int exponent) =>
        Math.Clamp(Math.ScaleB(value, exponent), double.MinValue, double.MaxValue);

    /// <summary>The number of entries of a matrix.</summary>
    public static int Entries(
        int rows, int columns,
        [CallerArgumentExpression(nameof(rows))] string rowsName = "",
        [CallerArgumentExpression(nameof(columns))] string columnsName = "")
    {
        Require.That(rows >= 1, rows, "at least 1", rowsName);
        Require.That(columns >= 1, columns, "at least 1", columnsName);
        Require.That((long)rows * columns <= Array.MaxLength, columns, "small enough to fit an array", columnsName);
        return rows * columns;
    }

    public static bool AreFinite(ReadOnlySpan<double> values) => TensorPrimitives.IsFiniteAll(values);

    /// <summary>A positive size to measure against: a range or, if there is none, the value that is held.</summary>
    public static double Scale(double range, double value = 0) => range > 0 ? range : value != 0 ? Math.Abs(value) : 1;

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        Require.That(Math.Abs(value) <= Largest, value, Bounded, name);
        return value;
    }

    public static double Size(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        Require.That(value >= 0, value, "at least 0, or the set is empty", name);
        return Finite(value, name);
    }

    /// <summary>A private copy of one finite number a variable.</summary>
    public static double[] Finite(
        ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i]) <= Largest))
                throw Refusal(name, $"{name} is {values[i]} for variable {i + 1}, but must be {Bounded}.");
        }
        return values.ToArray();
    }

    /// <summary>A private copy of bounds, in which one infinity, or any number next to it, is no bound.</summary>
    public static double[] FiniteOr(
        double none, ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        var bounds = values.ToArray();
        for (var i = 0; i < bounds.Length; i++)
        {
            if (Math.Sign(none) * bounds[i] > Largest)
                bounds[i] = none;
            else if (!(Math.Abs(bounds[i]) <= Largest))
                throw Refusal(name, $"{name} is {bounds[i]} for variable {i + 1}, but must be {none} or {Moderate}.");
        }
        return bounds;
    }

    public static double[] Repeat(double value, int dimension)
    {
        Require.That(dimension >= 1, dimension, "at least 1");
        var values = new double[dimension];
        if (value != 0)
            Array.Fill(values, value);
        return values;
    }

    public static double[] Axis(int index, int dimension)
    {
        var axis = new double[dimension];
        axis[index] = 1;
        return axis;
    }

    public static void RequireOrder(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        if (upper.Length != lower.Length)
            throw Refusal(nameof(upper), $"upper has {upper.Length} numbers, but must have {lower.Length}.");
        for (var i = 0; i < lower.Length; i++)
        {
            if (!(lower[i] <= upper[i]))
            {
                throw Refusal(
                    double.IsNaN(upper[i]) ? nameof(upper) : nameof(lower),
                    $"The set is empty: lower is {lower[i]} for variable {i + 1}, which is above upper, {upper[i]}.");
            }
        }
    }

    /// <summary>A sum whose error does not grow with its length.</summary>
    public static double Sum(ReadOnlySpan<double> values) => values.Length <= Ones.Length
        ? Vec.Dot(values, Ones.AsSpan(0, values.Length))
        : Sum(values[..(values.Length / 2)]) + Sum(values[(values.Length / 2)..]);

    /// <inheritdoc cref="Sum"/>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => x.Length <= Ones.Length
        ? Vec.Dot(x, y)
        : Dot(x[..(x.Length / 2)], y[..(x.Length / 2)]) + Dot(x[(x.Length / 2)..], y[(x.Length / 2)..]);

    public static ArgumentException Refusal(string name, FormattableString message) =>
        new(message.ToString(CultureInfo.InvariantCulture), name);
}
