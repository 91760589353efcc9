using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// The bounded part of an open set that a run searches: each open side is closed at some distance from the start, which
/// grows whenever the answer comes near it.
/// </summary>
internal sealed class Truncation
{
    // The first distance, in multiples of a variable's size at the start. One that spans decades gets three of them.
    private const double FirstReach = 8, FirstLogReach = 1024;

    // A side moves out by the first factor at first and by the second later, once the answer is this share of the way.
    private const double FirstGrowth = 32, LaterGrowth = 1024, NearShare = 0.7;

    // So many times its size at the start, and a variable has lost that size in its rounding.
    private const double MostReach = 1e14;

    // A variable is far out at so many times its size at the start.
    private const double FarOut = 1e3;

    // The sets refuse numbers whose squares may overflow, and linear programs far smaller ones.
    private const double LargestBound = 1e26;

    private readonly double[] center, sizes, reach;

    public Truncation(OptimizerOptions options, int dimension)
    {
        center = options.Start?.Count == dimension ? [.. options.Start] : new double[dimension];
        center = Array.ConvertAll(center, value => double.IsFinite(value) ? value : 0);
        var typical = Math.Exp(center.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty(1).Average(Math.Log));
        sizes = Array.ConvertAll(center, value => value != 0 ? Math.Abs(value) : typical);
        foreach (var i in options.IntegerVariables)
            sizes[i] = Math.Ceiling(sizes[i]);
        reach = Array.ConvertAll(sizes, size => FirstReach * size);
        foreach (var i in options.LogVariables)
            reach[i] = FirstLogReach * sizes[i];
    }

    /// <summary>Whether any part of the set has had to be closed.</summary>
    public bool IsNeeded { get; private set; }

    public ConvexSet Close(ConvexSet part, Range variables)
    {
        var closed = part.Truncated(center.AsSpan(variables), reach.AsSpan(variables));
        IsNeeded |= closed is not null;
        return closed ?? part;
    }

    /// <summary>Makes room for a point of the set, such as that of an earlier call.</summary>
    public void Include(IReadOnlyList<double> point)
    {
        for (var i = 0; i < reach.Length; i++)
        {
            while (reach[i] < 2 * Math.Abs(point[i] - center[i]) && CanWiden(i))
                reach[i] *= 2;
        }
    }

    /// <summary>Whether a bound of the closed set is one that was put there by closing it.</summary>
    public bool IsEdge(int variable, double bound) =>
        IsNeeded && Math.Abs(Math.Abs(bound - center[variable]) / reach[variable] - 1) <= Math.Sqrt(Numbers.Epsilon);

    /// <summary>Whether a variable is near an edge, given its bounds in the closed set.</summary>
    public bool IsNearEdge(int variable, double value, double lower, double upper) =>
        Math.Abs(value - center[variable]) >= NearShare * reach[variable]
        && IsEdge(variable, value > center[variable] ? upper : lower);

    /// <summary>Whether a variable has been given more room, and has gone far beyond its size at the start.</summary>
    public bool IsFarOut(int variable, double value) =>
        reach[variable] > FirstLogReach * sizes[variable] && Math.Abs(value) > FarOut * sizes[variable];

    public bool CanWiden(int variable) =>
        reach[variable] < Math.Min(MostReach / LaterGrowth * sizes[variable], LargestBound);

    public void Widen(int variable) =>
        reach[variable] *= reach[variable] > FirstReach * sizes[variable] ? LaterGrowth : FirstGrowth;
}
