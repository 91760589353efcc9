using Glissade.Polytopes.Programming;

namespace Glissade.Polytopes;

/// <summary>
/// Finds each variable's range over a polytope. Two linear programs a variable would do, but most ends are settled
/// without one, when a point of the polytope reaches a bound that is known to hold.
/// </summary>
internal sealed class ExtentFinder
{
    /// <summary>
    /// Linear programs times coefficients, up to which every range is made exact: about a second's work.
    /// </summary>
    public const long ExactWork = 4_000_000;

    // Past that, a range may be this many times too wide. A run still scales such a variable well enough.
    private const double Looseness = 1000;

    // A point this near a bound, as a share of the range, has reached it but for rounding.
    private const double Reached = 1e-12;

    private readonly double[] lower, upper, direction;
    private readonly LinearConstraint[] constraints;
    private readonly LinearProgram program;

    // Each true range contains the inner one, and lies in the outer one.
    private readonly Extent[] inner, outer;

    private ExtentFinder(double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        (this.lower, this.upper, this.constraints, direction) = (lower, upper, constraints, new double[lower.Length]);
        program = new(lower, upper, constraints);
        outer = BoundPropagation.Enclose(lower, upper, constraints);
        inner = [.. lower.Select(_ => Extent.Empty)];
    }

    private IEnumerable<int> Variables => Enumerable.Range(0, lower.Length);

    /// <summary>The ranges, with infinite ends where the polytope is unbounded, and some point of it.</summary>
    /// <exception cref="ArgumentException">The polytope is empty.</exception>
    public static (Extent[] Extents, double[] Member) Find(
        double[] lower, double[] upper, LinearConstraint[] constraints, long exactWork = ExactWork)
    {
        var finder = new ExtentFinder(lower, upper, constraints);
        var (member, extents) = (finder.FindMember(), finder.FindExtents(exactWork));
        var isOpen = extents.Any(extent => extent.IsOpen);
        return (isOpen ? extents : Extent.Pin(extents, lower, upper, constraints), member);
    }

    private double[] FindMember() => program.Solve(direction) switch
    {
        Status.Optimal => [.. Variables.Select(program.Value)],
        Status.Infeasible => throw Diagnosis.Contradiction(program, constraints),
        _ => new double[lower.Length],
    };

    private Extent[] FindExtents(long exactWork)
    {
        PushTogether(sign: 1);
        PushTogether(sign: -1);
        var isExact = (double)(CountUnsettled(1) + CountUnsettled(-1)) * program.Size <= exactWork;
        return [.. Variables.Select(i => isExact ? Exact(i) : Enclosing(i))];
    }

    /// <summary>Sends all unsettled variables towards one end at once, for as long as that settles several.</summary>
    private void PushTogether(int sign)
    {
        for (var before = int.MaxValue; CountUnsettled(sign) is > 1 and var left && left < before - 1; before = left)
        {
            for (var i = 0; i < direction.Length; i++)
                direction[i] = IsUnsettled(i, sign) && outer[i].Range > 0 ? sign / outer[i].Range : 0;
            var status = program.Solve(direction);
            Array.Clear(direction);
            if (status != Status.Optimal)
                return;
            double[] vertex = [.. Variables.Select(program.Value)];
            foreach (var (i, reach) in BoundPropagation.Reach(vertex, lower, upper, constraints).Index())
                inner[i] = inner[i].Include(reach.Least).Include(reach.Most);
        }
    }

    /// <summary>
    /// The outer range, unless it is far too wide. It is kept even where the exact one had to be found to tell,
    /// since variables that are alike should be scaled alike.
    /// </summary>
    private Extent Enclosing(int i)
    {
        if (!IsNear(inner[i]) && Exact(i) is var exact && !IsNear(exact))
            return exact;
        return new(End(1), End(-1));

        double End(int sign) => (IsUnsettled(i, sign) ? outer : inner)[i].End(sign);

        bool IsNear(Extent found) => !outer[i].IsOpen && outer[i].Range < Looseness * found.Range;
    }

    private Extent Exact(int i) => new(Extreme(i, sign: 1), Extreme(i, sign: -1));

    /// <summary>The least value of a variable for the sign 1, and the greatest for −1.</summary>
    private double Extreme(int i, int sign)
    {
        if (!IsUnsettled(i, sign))
            return inner[i].End(sign);
        direction[i] = sign;
        var status = program.Solve(direction);
        direction[i] = 0;
        if (status == Status.Unbounded && double.IsInfinity(outer[i].End(sign)))
            return outer[i].End(sign);
        if (status != Status.Optimal)
            throw Diagnosis.IllConditioned();
        foreach (var each in Variables)
            inner[each] = inner[each].Include(program.Value(each));
        return program.Value(i);
    }

    private int CountUnsettled(int sign) => Variables.Count(i => IsUnsettled(i, sign));

    private bool IsUnsettled(int i, int sign)
    {
        var (reached, bound) = (inner[i].End(sign), outer[i].End(sign));
        return reached != bound && (inner[i].IsOpen || Math.Abs(reached - bound) > Reached * inner[i].Range);
    }
}
