namespace Glissade;

/// <summary>
/// A further number that each call returns, with any limits on it. Under noise a limit is on its mean. With no limit or
/// goal it is only recorded and reported.
/// </summary>
/// <param name="name">What messages and results call it.</param>
public sealed class Output(string name)
{
    /// <summary>What messages and results call it.</summary>
    public string Name { get; } = name;

    /// <summary>The least that it may be at the answer.</summary>
    public double? AtLeast { get; init; }

    /// <summary>The most that it may be at the answer.</summary>
    public double? AtMost { get; init; }

    /// <summary>
    /// By how much it may miss its limits and still count as met. By default nothing, unless they are equal: then a
    /// millionth of their size, or of the output's first misses if those are larger, counting them as at most 1.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// Makes it a further objective, of which there may be three. The run then seeks a <see cref="Solution.Front"/>,
    /// and any limits confine that.
    /// </summary>
    public Goal? Goal { get; init; }

    internal bool IsLimited => AtLeast is not null || AtMost is not null;

    /// <summary>Whether a call that lacks it has failed.</summary>
    internal bool IsRequired => IsLimited || Goal is not null;

    internal void Validate()
    {
        Require.That(!string.IsNullOrWhiteSpace(Name), $"'{Name}'", "more than white space", nameof(Name));
        Require.That(double.IsFinite(AtLeast ?? 0), AtLeast, $"finite for the output '{Name}'");
        Require.That(double.IsFinite(AtMost ?? 0), AtMost, $"finite for the output '{Name}'");
        Require.That(!(AtLeast > AtMost), AtLeast, $"no more than the upper limit of the output '{Name}'");
        Require.That(Enum.IsDefined(Goal ?? default), Goal, $"Minimize or Maximize for the output '{Name}'");
        if (Tolerance is not { } tolerance)
            return;
        Require.That(double.IsFinite(tolerance) && tolerance >= 0, Tolerance, $"finite and at least 0 for '{Name}'");
        Require.That(IsLimited, Tolerance, $"left out for the output '{Name}', which has no limit");
    }
}
