using Glissade.Numerics;

namespace Glissade.Sets;

/// <summary>
/// The part of an open or a vast set that a run searches: each such side is closed at some distance from the start,
/// which grows whenever the answer comes near it.
/// </summary>
internal sealed class Truncation
{
    // A range of so many times a variable's size is vast. Tolerances are shares of it, and would hide the problem.
    private const double Vast = 1e5;

    // The first distance, in multiples of a variable's size at the start. One that spans decades gets three of them.
    private const double FirstReach = 8, FirstLogReach = 1024;

    // A side moves out by the first factor at first and by the second later, once the answer is this share of the way.
    private const double FirstGrowth = 32, LaterGrowth = 1024, NearShare = 0.7;

    // So many times its size at the start, and a variable has lost that size in its rounding.
    private const double MostReach = 1e14;

    // A variable is far out at so many times its size at the start.
    private const double FarOut = 1e3;

    // The sets refuse numbers whose squares may overflow or vanish, and polytopes far smaller ones.
    private const double LargestBound = 1e26, LeastSize = 1e-100;

    private readonly double[] center, sizes, reach, lower, upper;
    private readonly bool hasStart;
    private readonly bool[] isClosed;
    private readonly HashSet<int> enlarged = [], widened = [];

    /// <param name="discrete">The user's set, and its levels.</param>
    /// <param name="options">Without a start, and for the paper's methods, no finite bound is vast.</param>
    public Truncation(DiscreteVariables discrete, OptimizerOptions options)
    {
        var set = discrete.Set;
        hasStart = options.Start?.Count == set.Dimension;
        center = hasStart ? [.. options.Start!] : new double[set.Dimension];
        center = Array.ConvertAll(center, x => double.IsFinite(x) && Math.Abs(x) >= LeastSize ? x : 0);
        Array.ForEach(discrete.Choices, choice => center[choice.Variable] = 0);
        (lower, upper) = set.Extents();
        var typical = Math.Exp(center.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty(1).Average(Math.Log));
        sizes = [.. center.Select((x, i) => x != 0 ? Math.Abs(x) : IsBounded(i) ? Math.Max(typical, 1) : typical)];
        foreach (var (i, step) in discrete.Levels.Select(each => (each.Key, (each.Value as Multiples)?.Step)))
            sizes[i] = step * Math.Ceiling(sizes[i] / step ?? 0) ?? sizes[i];
        (reach, isClosed) = (Array.ConvertAll(sizes, size => FirstReach * size), new bool[set.Dimension]);
        foreach (var i in options.LogVariables)
            reach[i] = FirstLogReach * sizes[i];
        var keepsBounds = !hasStart || options.Method.IsReference;
        var moderate = Enumerable.Range(0, set.Dimension).Where(i => keepsBounds || !IsVast(i));
        foreach (var i in moderate.Concat(options.LogVariables).Concat(options.Values.Keys))
            ReachBounds(i);
    }

    /// <summary>Whether any part of the set has had to be closed.</summary>
    public bool IsNeeded { get; private set; }

    /// <summary>Whether that is because the set is unbounded.</summary>
    public bool IsOpen => IsNeeded && Enumerable.Range(0, reach.Length).Any(i => isClosed[i] && !IsBounded(i));

    /// <summary>How large each variable is taken to be: as large as its start, unless that is too near zero.</summary>
    public ReadOnlySpan<double> Sizes => sizes;

    public ConvexSet Close(ConvexSet part, Range variables)
    {
        var closed = part.Truncated(center.AsSpan(variables), reach.AsSpan(variables));
        isClosed.AsSpan(variables).Fill(closed is not null);
        IsNeeded = isClosed.Contains(true);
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

    /// <summary>The user's own bound on that side. It is infinite if there is none, or the set does not say.</summary>
    public double Bound(int variable, bool isUpper) => (isUpper ? upper : lower)[variable];

    /// <summary>Whether a bound of the closed set is one that was put there by closing it.</summary>
    public bool IsEdge(int variable, double bound)
    {
        var (distance, own) = (Math.Abs(bound - center[variable]), Bound(variable, bound > center[variable]));
        return isClosed[variable] && Math.Abs(own - center[variable]) > reach[variable]
            && Math.Abs(distance / reach[variable] - 1) <= Math.Sqrt(Numbers.Epsilon);
    }

    /// <summary>Whether a variable is near an edge, given its bounds in the closed set.</summary>
    public bool IsNearEdge(int variable, double value, double lower, double upper) =>
        Math.Abs(value - center[variable]) >= NearShare * reach[variable]
        && IsEdge(variable, value > center[variable] ? upper : lower);

    /// <summary>Whether a variable has been given more room, and has gone far out on a side that has no end.</summary>
    public bool IsFarOut(int variable, double value) =>
        reach[variable] > FirstLogReach * sizes[variable] && Math.Abs(value) > FarOut * sizes[variable]
        && Math.Abs(Bound(variable, value > 0)) > LargestBound;

    public bool CanWiden(int variable) => reach[variable] < LargestBound
        && (IsBounded(variable) || reach[variable] < MostReach / LaterGrowth * Math.Max(sizes[variable], 1));

    public void Widen(int variable)
    {
        reach[variable] *= reach[variable] > FirstReach * sizes[variable] ? LaterGrowth : FirstGrowth;
        widened.Add(variable);
    }

    public bool StartsAtZero(int variable) => hasStart && center[variable] == 0;

    public bool IsWidened(int variable) => widened.Contains(variable);

    /// <summary>Takes a variable to be larger than its start says.</summary>
    public void Enlarge(int variable, double size)
    {
        (sizes[variable], reach[variable]) = (size, Math.Max(reach[variable], FirstReach * size));
        enlarged.Add(variable);
        if (!IsVast(variable))
            ReachBounds(variable);
    }

    public bool IsEnlarged(int variable) => enlarged.Contains(variable);

    private void ReachBounds(int i)
    {
        if (IsBounded(i))
            reach[i] = Math.Max(reach[i], 2 * Math.Max(upper[i] - center[i], center[i] - lower[i]));
    }

    private bool IsVast(int variable) => upper[variable] - lower[variable] > Vast * sizes[variable];

    private bool IsBounded(int variable) => double.IsFinite(upper[variable] - lower[variable]);
}
