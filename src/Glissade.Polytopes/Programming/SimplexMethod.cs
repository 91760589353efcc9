using System.Numerics.Tensors;

namespace Glissade.Polytopes.Programming;

/// <summary>How a linear program has ended. It is undecided if rounding has kept the method going round.</summary>
internal enum Status { Optimal, Infeasible, Unbounded, Undecided }

/// <summary>
/// The revised primal simplex method, with bounds on the variables and on the rows of a scaled matrix (Maros,
/// Computational Techniques of the Simplex Method, chapter 9). Each solve starts from the last one's basis. While any
/// bound is broken, the cost is the sum of the violations.
/// </summary>
internal sealed class SimplexMethod
{
    // An entry of an edge below this share of the largest is a zero but for rounding.
    private const double LeastPivot = 1e-11;

    // The tolerance on bounds is absolute until some value is this large, and grows with their rounding from there.
    private const double LargeValue = 1e3;

    // After so many steps of length zero the choice of an edge is left partly to chance, which breaks any cycle.
    private const int MostDegenerateSteps = 50;

    // Solves take a few steps for each variable. This many show that rounding decides.
    private const int MostStepsEach = 100;

    private readonly Basis basis;
    private readonly double[] lower, upper, edge, prices, reducedCosts;
    private Random? chance;
    private double leeway;

    /// <param name="rows">With entries of at most about 1.</param>
    /// <param name="lower">The bound of each variable, and then of each row. The caller may change them.</param>
    /// <param name="upper">Likewise.</param>
    public SimplexMethod(SparseVector[] rows, double[] lower, double[] upper)
    {
        (this.lower, this.upper, basis) = (lower, upper, new(rows, lower.Length - rows.Length));
        (Costs, Values, reducedCosts) = (new double[lower.Length], new double[lower.Length], new double[lower.Length]);
        (edge, prices) = (new double[rows.Length], new double[rows.Length]);
    }

    /// <summary>Those of the variables, at most about 1, and then zero for each row.</summary>
    public double[] Costs { get; }

    /// <summary>One that is not basic may lie between its bounds, so that a huge one is met only if it binds.</summary>
    public double[] Values { get; }

    /// <param name="tolerance">By how much a bound may be broken, and a reduced cost have the wrong sign.</param>
    public Status Solve(double tolerance)
    {
        var (isFresh, isFeasible, degenerate) = (true, false, 0);
        for (var step = 0; step < MostStepsEach * (Values.Length + 10); step++)
        {
            if (isFresh |= basis.IsStale)
                Refresh();
            leeway = tolerance * Math.Max(1, Peak(Values) / LargeValue);
            if (isFresh || !isFeasible)
                isFeasible = Price();
            var (entering, sign) = SteepestEdge(tolerance, isCycling: degenerate > MostDegenerateSteps);
            var length = sign == 0 ? 0 : Move(entering, sign);
            var hasEnded = sign == 0 || double.IsInfinity(length);

            // Only values that are free of the steps' rounding may decide the outcome.
            if (hasEnded && isFresh)
                return !isFeasible ? Status.Infeasible : sign == 0 ? Status.Optimal : Status.Unbounded;
            (isFresh, degenerate) = (hasEnded, length > leeway ? 0 : degenerate + 1);
        }
        return Status.Undecided;
    }

    private void Refresh()
    {
        if (basis.IsStale)
            basis.Factorize();
        for (var j = 0; j < Values.Length; j++)
            Values[j] = Math.Clamp(Values[j], lower[j], upper[j]);
        basis.Complete(Values);
    }

    /// <summary>Finds the reduced costs. False if they are those of the sum of violations.</summary>
    private bool Price()
    {
        var isFeasible = Array.TrueForAll(basis.Variables, j => Violation(j) == 0);
        for (var row = 0; row < prices.Length; row++)
            prices[row] = isFeasible ? Costs[basis.Variables[row]] : Violation(basis.Variables[row]);
        basis.CombineRows(prices, reducedCosts);
        for (var j = 0; j < reducedCosts.Length; j++)
            reducedCosts[j] = (isFeasible ? Costs[j] : 0) - reducedCosts[j];
        return isFeasible;
    }

    /// <summary>1 above the upper bound, −1 below the lower one, and otherwise 0.</summary>
    private int Violation(int j) => Values[j] > upper[j] + leeway ? 1 : Values[j] < lower[j] - leeway ? -1 : 0;

    /// <summary>The variable to move and its direction, which is 0 if no move lowers the cost.</summary>
    private (int Variable, int Sign) SteepestEdge(double tolerance, bool isCycling)
    {
        var (best, steepest, least) = ((0, 0), 0.0, tolerance * Peak(prices));
        for (var j = 0; j < Values.Length; j++)
        {
            var reduced = reducedCosts[j];
            var sign = reduced < -least && Values[j] < upper[j] ? 1 : reduced > least && Values[j] > lower[j] ? -1 : 0;
            if (sign == 0 || basis.IsBasic[j])
                continue;
            var slope = isCycling ? (chance ??= new(0)).NextDouble() : reduced * reduced / basis.SquaredLengths[j];
            if (slope >= steepest)
                (best, steepest) = ((j, sign), slope);
        }
        return best;
    }

    /// <summary>Moves a variable until it or a basic one meets a bound. Returns how far, or infinity.</summary>
    private double Move(int entering, int sign)
    {
        basis.Edge(entering, edge);
        var end = sign > 0 ? upper[entering] : lower[entering];
        var (blocking, length) = RatioTest(sign, Math.Abs(end - Values[entering]));
        if (double.IsInfinity(length))
            return length;
        var (stopped, bound) = blocking is { } at ? (basis.Variables[at], NextBound(at, sign)) : (entering, end);
        for (var row = 0; row < edge.Length; row++)
            Values[basis.Variables[row]] -= sign * length * edge[row];
        Values[entering] += sign * length;
        Values[stopped] = bound;
        if (blocking is not { } pivotRow)
            return length;
        basis.Exchange(entering, pivotRow, edge);
        TensorPrimitives.MultiplyAdd(basis.PivotRow, -reducedCosts[entering], reducedCosts, reducedCosts);
        return length;
    }

    /// <summary>Of the rows that block first, within the tolerance, the largest pivot's (Harris, 1973).</summary>
    private (int? Row, double Length) RatioTest(int sign, double range)
    {
        var (least, farthest) = (LeastPivot * Math.Max(1, Peak(edge)), double.PositiveInfinity);
        double Ratio(int row) => (Values[basis.Variables[row]] - NextBound(row, sign)) / (sign * edge[row]);
        for (var row = 0; row < edge.Length; row++)
        {
            if (Math.Abs(edge[row]) > least)
                farthest = Math.Min(farthest, Ratio(row) + leeway / Math.Abs(edge[row]));
        }
        (int? Row, double Length) found = (null, range);
        for (var row = 0; row < edge.Length && farthest < range; row++)
        {
            if (Math.Abs(edge[row]) > least && Ratio(row) <= farthest)
                (found, least) = ((row, Math.Max(Ratio(row), 0)), Math.Abs(edge[row]));
        }
        return found;
    }

    /// <summary>The bound that a basic variable meets next. One that is broken counts only on the way back.</summary>
    private double NextBound(int row, int sign)
    {
        var j = basis.Variables[row];
        return (Violation(j), IsRising: sign * edge[row] < 0) switch
        {
            (1, true) => double.PositiveInfinity,
            (-1, false) => double.NegativeInfinity,
            (1, false) or (0, true) => upper[j],
            _ => lower[j],
        };
    }

    private static double Peak(double[] vector) =>
        vector.Length > 0 ? Math.Abs(TensorPrimitives.MaxMagnitude<double>(vector)) : 0;
}
