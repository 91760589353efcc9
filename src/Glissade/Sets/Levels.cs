using System.Globalization;

namespace Glissade.Sets;

/// <summary>The numbers that a discrete variable may take, in rising order, counted by whole indices.</summary>
internal abstract class Levels
{
    public static Levels Whole { get; } = new Multiples(origin: 0, step: 1);

    public abstract bool AreWhole { get; }

    /// <summary>What a value has to be, for messages.</summary>
    public abstract string Description { get; }

    /// <summary>Linear between the levels and beyond them.</summary>
    public abstract double IndexOf(double value);

    /// <summary>The level at a whole index.</summary>
    public abstract double At(double index);

    public double Nearest(double value) => At(Math.Round(IndexOf(value)));

    /// <summary>The distance from a value to the next level up, or at the top to the last.</summary>
    public abstract double Spacing(double value);
}

/// <summary>An origin plus the multiples of a step, each as it would be written in decimals.</summary>
internal sealed class Multiples : Levels
{
    // Whole numbers up to the first are exact, as are the powers of ten up to the second.
    private const double Exact = 1L << 53;
    private const int MostDecimals = 22;

    // The origin and the step in units of their last decimal. A quotient of exact numbers is correctly rounded.
    private readonly double first, stride, denominator;

    public Multiples(double origin, double step)
    {
        (Origin, Step, first, stride, denominator) = (origin, step, origin, step, 1);
        for (var (decimals, power) = (0, 1.0); decimals <= MostDecimals; (decimals, power) = (decimals + 1, 10 * power))
        {
            var (a, b) = (Math.Round(origin * power), Math.Round(step * power));
            if (Math.Max(Math.Abs(a), b) < Exact && a / power == origin && b / power == step)
            {
                (first, stride, denominator) = (a, b, power);
                break;
            }
        }
    }

    public double Origin { get; }

    public double Step { get; }

    public override bool AreWhole => double.IsInteger(Origin) && double.IsInteger(Step);

    public override string Description => AreWhole && Step == 1
        ? "whole"
        : string.Create(CultureInfo.InvariantCulture, $"{Origin} plus a multiple of {Step}");

    public override double IndexOf(double value) => (value - Origin) / Step;

    // Adding zero turns −0 into 0.
    public override double At(double index) => (first + index * stride) / denominator + 0.0;

    public override double Spacing(double value) => Step;
}

/// <summary>Those of a list.</summary>
/// <param name="values">Distinct, and in rising order.</param>
internal sealed class Listed(double[] values) : Levels
{
    public override bool AreWhole => Array.TrueForAll(values, double.IsInteger);

    public override string Description => "one of its listed values";

    public override double IndexOf(double value)
    {
        var below = Below(value);
        return values.Length == 1 ? value - values[0] : below + (value - values[below]) / Spacing(value);
    }

    public override double At(double index) => values[(int)Math.Clamp(index, 0, values.Length - 1)];

    public override double Spacing(double value) =>
        values.Length > 1 && Below(value) is var below ? values[below + 1] - values[below] : 0;

    private int Below(double value) => Array.BinarySearch(values, value) is var found && values.Length > 1
        ? Math.Clamp(found >= 0 ? found : ~found - 1, 0, values.Length - 2)
        : 0;
}
