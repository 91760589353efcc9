namespace Glissade.Explaining;

/// <summary>Why the calls give no figure.</summary>
internal enum Doubt
{
    None, TooLarge, TooLargeToFit, NoAnswer, Broken, NoGain, FewCalls, Noise, NotSmooth, NoEnd, Level, Cramped, Whole,
    Tied, Equality, NoOptimum, NoisyLoss, Failing, Tradeoff,
}

/// <summary>A figure, or the reason for none.</summary>
internal readonly record struct Figure<T>(T? Value, Doubt Doubt)
{
    public bool IsKnown => Doubt == Doubt.None;

    public static implicit operator Figure<T>(T value) => new(value, Doubt.None);

    public static implicit operator Figure<T>(Doubt doubt) => new(default, doubt);
}

/// <summary>What one kind of evidence says of an answer, in the user's units. Variables go by their index.</summary>
internal sealed class Findings
{
    public Figure<Dictionary<int, double>> Importance { get; set; } = Doubt.FewCalls;

    public Dictionary<int, Figure<(double Low, double High)>> Ranges { get; } = [];

    /// <summary>Null if they were not looked at.</summary>
    public List<(BindingLimit Limit, Figure<double> Price)>? Prices { get; set; }

    public Dictionary<int, Slice> Slices { get; } = [];

    /// <summary>Whether it has a figure or a reason for everything.</summary>
    public bool IsComplete { get; set; }

    public bool HasFigures => Importance.IsKnown || Ranges.Values.Any(range => range.IsKnown)
        || (Prices?.Exists(each => each.Price.IsKnown) ?? false);

    /// <summary>These, and those of other evidence where these lack calls.</summary>
    public Findings Or(Findings other)
    {
        other.Importance = Importance.Doubt == Doubt.FewCalls ? other.Importance : Importance;
        other.Prices = Prices ?? other.Prices;
        foreach (var (variable, range) in Ranges)
            other.Ranges[variable] = range;
        foreach (var (variable, slice) in Slices)
            other.Slices[variable] = slice;
        return other;
    }
}
