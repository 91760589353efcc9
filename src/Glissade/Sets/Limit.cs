using System.Globalization;
using Glissade.Numerics;

namespace Glissade;

/// <summary>One condition of a set, measured at a point: a value that must lie between two bounds.</summary>
/// <param name="Name">What is limited, to fit into a sentence: <c>the total</c>, <c>constraint 2</c>.</param>
/// <param name="Value">Its value at the point.</param>
/// <param name="Lower">The least it may be, or negative infinity.</param>
/// <param name="Upper">The most it may be, or infinity.</param>
/// <param name="Scale">A positive size of the value's range, which tolerances are shares of.</param>
public readonly record struct Limit(string Name, double Value, double Lower, double Upper, double Scale)
{
    /// <summary>The index of the variable, if this is the pair of bounds of a single one.</summary>
    public int? Variable { get; init; }

    /// <summary>Whether the upper bound is the nearer one.</summary>
    public bool IsNearerUpper => Upper - Value < Value - Lower;

    /// <summary>By what share of its scale the limit is broken; negative where it holds with room.</summary>
    internal double Excess => Math.Max(Lower - Value, Value - Upper) / Scale;

    /// <summary>The bounds of one variable.</summary>
    /// <param name="variable">Its index.</param>
    /// <param name="value">Its value at the point.</param>
    /// <param name="lower">The least it may be, or negative infinity.</param>
    /// <param name="upper">The most it may be, or infinity.</param>
    /// <param name="range">How much it varies over the set, which may be infinity.</param>
    public static Limit OfVariable(int variable, double value, double lower, double upper, double range)
    {
        var scale = double.IsFinite(range) ? Numbers.Scale(range, value) : 1 + Math.Abs(value);
        return new("a variable", value, lower, upper, scale) { Variable = variable };
    }

    /// <summary>A limit on a norm, or on anything else that ranges from zero to its bound.</summary>
    internal static Limit AtMost(string name, double value, double upper) =>
        new(name, value, double.NegativeInfinity, upper, Numbers.Scale(upper));

    /// <summary>What is wrong at a point that breaks the limit.</summary>
    internal string DescribeViolation()
    {
        var name = Variable is { } index ? $"variable {index + 1}" : Name;
        var (rule, bound) = Lower == Upper ? ("", Lower) : Value > Upper ? ("at most ", Upper) : ("at least ", Lower);
        return string.Create(CultureInfo.InvariantCulture, $"{name} is {Value:G12}, but must be {rule}{bound:G12}");
    }
}
