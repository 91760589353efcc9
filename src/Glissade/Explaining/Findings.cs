using System.Text.Json.Serialization;

namespace Glissade.Explaining;

/// <summary>Why the calls give no figure.</summary>
internal enum Doubt
{
    None, TooLarge, TooLargeToFit, NoAnswer, Broken, NoGain, FewCalls, Noise, NotSmooth, NoEnd, Level, Cramped, Whole,
    Tied, Equality,
    NoOptimum, NoisyLoss,
}

/// <summary>A figure, or the reason for none.</summary>
internal readonly record struct Figure<T>(T? Value, Doubt Doubt)
{
    public bool IsKnown => Doubt == Doubt.None;

    public static implicit operator Figure<T>(T value) => new(value, Doubt.None);

    public static implicit operator Figure<T>(Doubt doubt) => new(default, doubt);
}

/// <summary>What one kind of evidence says of an answer, in the user's units. Variables go by their index.</summary>
internal sealed record Findings
{
    public Figure<Dictionary<int, double>> Importance { get; set; } = Doubt.FewCalls;

    public Dictionary<int, Figure<(double Low, double High)>> Ranges { get; } = [];

    /// <summary>Null if they were not looked at.</summary>
    public List<(BindingLimit Limit, Figure<double> Price)>? Prices { get; set; }

    public Dictionary<int, Slice> Slices { get; } = [];
}

/// <summary>The value along a variable through the answer.</summary>
/// <param name="Variable">Its index.</param>
/// <param name="X">Where it is drawn, in order.</param>
/// <param name="Value">The value there.</param>
/// <param name="CallX">Where calls on or near the line lie along it.</param>
/// <param name="CallValue">Their values, less what a model puts down to the other variables.</param>
/// <param name="Low">The ends of a band of 90%, if the values come from a model.</param>
/// <param name="High">Likewise.</param>
internal sealed record Slice(
    int Variable, double[] X, double[] Value, double[] CallX, double[] CallValue, double[]? Low = null,
    double[]? High = null)
{
    private const int PointsPerSide = 10;

    // It shows the reach, or so many times the range if that is more. It shows at most the second number of ranges.
    private const double RangesShown = 1.5, MostRangesShown = 6;

    [JsonIgnore]
    public bool IsFinite =>
        Array.TrueForAll(
            [X, Value, CallX, CallValue, Low ?? [], High ?? []], each => Array.TrueForAll(each, double.IsFinite));

    /// <summary>The places to draw on both sides of the answer, as far as something is known.</summary>
    /// <param name="sides">Down and up.</param>
    /// <param name="end">The farther end of the range, as a distance. Zero if it is not known.</param>
    /// <param name="known">For each side, how far that is.</param>
    public static (Line Line, double Distance)[] Places(Line[] sides, double end, Func<Line, double> known)
    {
        IEnumerable<(Line, double)> Along(Line line)
        {
            var shown = end > 0 ? Math.Clamp(line.FullReach, RangesShown * end, MostRangesShown * end) : line.FullReach;
            var length = Math.Min(Math.Max(shown, line.Next(end)), Math.Min(line.Length, known(line)));
            return Enumerable.Range(1, PointsPerSide).Select(k => line.Floor(length * k / PointsPerSide)).Distinct()
                .Where(distance => distance > 0).Select(distance => (line, distance));
        }
        return [.. Along(sides[0]).Reverse(), (sides[0], 0), .. Along(sides[1])];
    }
}
