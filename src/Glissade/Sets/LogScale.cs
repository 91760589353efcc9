using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// The variables that are searched by their logarithm. It is taken relative to the start, which is then called exactly
/// as it was given, as are the bounds.
/// </summary>
internal sealed class LogScale(OptimizerOptions options, int dimension)
{
    private readonly Dictionary<int, (double Origin, double Lower, double Upper)> ranges = [];

    public int[] Variables { get; } = [.. options.LogVariables.Distinct().Order()];

    public bool Has(int variable) => ranges.ContainsKey(variable);

    /// <summary>A bounded part of the set, with logarithms in place of these variables.</summary>
    public ConvexSet Transform(ConvexSet part, Range variables)
    {
        var first = variables.Start.Value;
        int[] own = [.. Variables.Where(i => i >= first && i < variables.End.Value)];
        if (own.Length == 0)
            return part;
        if (part is not Box box)
            throw Refusal($"Only a box can have logarithmic variables, and variable {own[0] + 1} is in another set.");
        double[] lower = [.. box.Lower], upper = [.. box.Upper];
        foreach (var i in own)
        {
            var (least, most) = (lower[i - first], upper[i - first]);
            if (least <= 0)
                throw Refusal($"The lower bound of variable {i + 1} must be above 0, since it is logarithmic.");
            var start = options.Start?.Count == dimension && options.Start[i] > 0 ? options.Start[i] : least;
            ranges[i] = (Math.Clamp(start, least, most), least, most);
            (lower[i - first], upper[i - first]) = (FromUser(i, least), FromUser(i, most));
        }
        return new Box(lower, upper);
    }

    public double FromUser(int variable, double value) =>
        ranges.TryGetValue(variable, out var range) ? Math.Log(value) - Math.Log(range.Origin) : value;

    public double ToUser(int variable, double coordinate)
    {
        if (!ranges.TryGetValue(variable, out var range))
            return coordinate;
        var (least, most) = (FromUser(variable, range.Lower), FromUser(variable, range.Upper));
        var value = coordinate == least ? range.Lower
            : coordinate == most ? range.Upper
            : range.Origin * Math.Exp(coordinate);
        return coordinate > least && coordinate < most ? Math.Clamp(value, range.Lower, range.Upper) : value;
    }

    private static ArgumentException Refusal(FormattableString message) =>
        Numbers.Refusal(nameof(OptimizerOptions.LogVariables), message);
}
