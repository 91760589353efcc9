namespace Glissade;

/// <summary>
/// A condition on the variables that can be checked without a call, so that no call breaks it. It need not be convex.
/// </summary>
/// <param name="name">What messages call it.</param>
/// <param name="function">
/// Is evaluated hundreds of times for each call, on one thread at a time, and always gives the same for a point. Its
/// points lie within the variables' bounds and take only allowed values, but may miss a total or a face of the set.
/// NaN breaks the rule.
/// </param>
public sealed class Rule(string name, Func<ReadOnlySpan<double>, double> function)
{
    /// <summary>What messages call it.</summary>
    public string Name { get; } = name;

    /// <summary>The least that the function may be.</summary>
    public double? AtLeast { get; init; }

    /// <summary>The most that it may be. Equal limits hold to about ten digits.</summary>
    public double? AtMost { get; init; }

    internal Func<ReadOnlySpan<double>, double> Function => function;

    internal bool IsEquality => AtLeast == AtMost;

    /// <summary>
    /// A rule that is either true or false. That suits choices; the edge of a rule on numbers is followed far better if
    /// it gives a number.
    /// </summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="holds">Whether a point may be called.</param>
    public static Rule That(string name, Func<ReadOnlySpan<double>, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        return new(name, point => holds(point) ? 1 : 0) { AtLeast = 0.5 };
    }

    internal void Validate()
    {
        Require.That(!string.IsNullOrWhiteSpace(Name), $"'{Name}'", "more than white space", nameof(Name));
        ArgumentNullException.ThrowIfNull(function);
        Require.That(
            (AtLeast ?? AtMost) is not null, "null", $"given for the rule '{Name}', or AtLeast", nameof(AtMost));
        Require.That(double.IsFinite(AtLeast ?? 0), AtLeast, $"finite for the rule '{Name}'");
        Require.That(double.IsFinite(AtMost ?? 0), AtMost, $"finite for the rule '{Name}'");
        Require.That(!(AtLeast > AtMost), AtLeast, $"no more than the upper limit of the rule '{Name}'");
    }
}
