using System.Globalization;
using Glissade.Numerics;
using static System.FormattableString;

namespace Glissade.Sets;

/// <summary>Takes a user's points into a domain. A start that is off by rounding is repaired.</summary>
internal static class StartCheck
{
    // By what share a start may be off: shares typed to two digits, such as 0.33, miss their total by this much.
    private const double RoundingOfSums = 1.001e-2, RoundingOfVariables = 1e-3;

    // A point is moved into the set if it is out by the first share, and the user is told from the second on.
    private const double Outside = 1e-13, Noticeable = 1e-10;

    // A table may have rounded the points of its calls by this share, and a whole number by as much.
    private const double RoundingOfTables = 1e-6;

    // A message lists a whole point up to this length, and otherwise so many of the variables that have to change.
    private const int MostListed = 30;

    private const string Name = nameof(OptimizerOptions.Start);

    /// <summary>
    /// A user's start in the domain's coordinates. If it is refused, the message gives one that will do.
    /// </summary>
    public static double[] AcceptStart(this Domain domain, double[] start, Action<string> note)
    {
        if (start.Length != domain.Dimension)
            throw Numbers.Refusal(Name, $"The start has {start.Length} numbers, but must have {domain.Dimension}.");
        if (Array.FindIndex(start, value => !double.IsFinite(value)) is >= 0 and var index)
            throw Numbers.Refusal(Name, $"The start is {start[index]} for variable {index + 1}, but must be finite.");

        // Any distance is a tiny share of a vast range.
        var (least, noticeable) = domain.IsTruncated && domain.IsOutside(start) ? (0, 0) : (Outside, Noticeable);
        Limit? worst = null;
        foreach (var limit in domain.Set.LimitsAt(start, orDistance: true))
        {
            if (limit.Excess > (limit.Variable is null ? RoundingOfSums : RoundingOfVariables))
                throw Refusal(domain, start, limit.DescribeViolation());
            if (limit.Excess > (worst?.Excess ?? least))
                worst = limit;
        }
        if (FirstFraction(domain, start) is { } i)
        {
            var rule = (domain.LevelsOf(i) ?? Levels.Whole).Description;
            throw Refusal(domain, start, Invariant($"variable {i + 1} is {start[i]}, but must be {rule}"));
        }
        if (worst is { } broken && broken.Excess > noticeable)
            note($"The start was moved into the set: {broken.DescribeViolation()}.");
        return Enter(domain, start, mustProject: worst is not null);
    }

    /// <summary>The point of an earlier call in the domain's coordinates, or null if it is outside the set.</summary>
    public static double[]? AcceptCall(this Domain domain, double[] point)
    {
        if (!domain.Set.Contains(point, RoundingOfTables) || FirstFraction(domain, point) is not null)
            return null;
        var entered = Enter(domain, [.. point], mustProject: !domain.Set.Contains(point, Outside));

        // A range of many decades, or the end of an open one, can hide a large move in a small share.
        bool IsMoved(int i) => (domain.IsLog(i) || domain.IsTruncated)
            && Math.Abs(domain.ToUser(i, entered[i]) - point[i]) > RoundingOfVariables * Math.Abs(point[i]) + Outside;
        return Enumerable.Range(0, point.Length).Any(IsMoved) ? null : entered;
    }

    /// <summary>The start that would do in place of any finite point. Both are in the user's units.</summary>
    public static double[] Nearest(this Domain domain, double[] point)
    {
        var nearest = Enter(domain, [.. point], mustProject: true);
        domain.ToUser(nearest, holdBounds: true);
        return nearest;
    }

    private static int? FirstFraction(Domain domain, double[] point)
    {
        bool IsOff(int i)
        {
            var levels = domain.LevelsOf(i) ?? Levels.Whole;
            return Math.Abs(point[i] - levels.Nearest(point[i])) > RoundingOfTables * levels.Spacing(point[i]);
        }
        return (domain.Lattice?.Variables ?? []).Concat(domain.Choices.All.Select(choice => choice.Variable))
            .Where(IsOff).Cast<int?>().FirstOrDefault();
    }

    private static double[] Enter(Domain domain, double[] point, bool mustProject)
    {
        double[] given = [.. point];
        domain.Choices.Round(given);
        domain.FromUser(point);
        if (mustProject || (domain.IsTruncated && domain.Excludes(point)))
            domain.ProjectInUserUnits(point);
        for (var i = 0; i < point.Length; i++)
            point[i] = Math.Clamp(point[i], domain.Lower[i], domain.Upper[i]);
        return domain.Snap(point, given);
    }

    private static ArgumentException Refusal(Domain domain, double[] start, string fault)
    {
        var nearest = domain.Nearest(start);

        // What a projection leaves of a zero is rounding.
        var least = Outside * Numbers.Peak(nearest);
        bool IsZero(int i) => Math.Abs(nearest[i]) < least && domain.Lower[i] <= 0 && !domain.IsLog(i);
        string Text(int i) =>
            (IsZero(i) ? 0 : nearest[i]).ToString("G12", CultureInfo.InvariantCulture).Replace('E', 'e');
        var all = Enumerable.Range(0, start.Length);
        int[] changed = [.. all.Where(i => Math.Abs(nearest[i] - start[i]) > least)];
        var advice = start.Length <= MostListed
            ? $"is [{string.Join(", ", all.Select(Text))}]"
            : $"has {string.Join(", ", changed.Take(MostListed).Select(i => $"variable {i + 1} at {Text(i)}"))}"
                + (changed.Length > MostListed ? $", and {changed.Length - MostListed} more changes" : "");
        return Numbers.Refusal(
            Name, $"The start is outside the set: {fault}. The nearest point that would do {advice}.");
    }
}
