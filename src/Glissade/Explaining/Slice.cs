using System.Text.Json.Serialization;

namespace Glissade.Explaining;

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
    /// <param name="least">A distance to show in any case.</param>
    public static (Line Line, double Distance)[] Places(
        Line[] sides, double end, Func<Line, double> known, double least = 0)
    {
        IEnumerable<(Line, double)> Along(Line line)
        {
            var shown = end > 0 ? Math.Clamp(line.FullReach, RangesShown * end, MostRangesShown * end) : line.FullReach;
            var length = Math.Min(Math.Max(Math.Max(shown, least), line.Next(end)), Math.Min(line.Length, known(line)));
            return Enumerable.Range(1, PointsPerSide).Select(k => line.Floor(length * k / PointsPerSide)).Distinct()
                .Where(distance => distance > 0).Select(distance => (line, distance));
        }
        return [.. Along(sides[0]).Reverse(), (sides[0], 0), .. Along(sides[1])];
    }
}
