using Google.OrTools.LinearSolver;
using static System.FormattableString;

namespace Glissade.Polytopes;

/// <summary>
/// A polytope in GLOP, which starts each solve from the last one's vertex. For one thread at a time. The solver's
/// tolerances are absolute, so it is given variables that range from 0 to about 1, and rows of about that size.
/// </summary>
internal sealed class LinearProgram : IDisposable
{
    /// <summary>GLOP refuses finite numbers that are larger.</summary>
    public const double Largest = 1e30;

    // The second is for constraints that meet only to rounding, on which the first makes the solver fail.
    private const double Tight = 1e-11, Loose = 1e-9;

    private readonly Solver solver = NativeSolver.CreateGlop();
    private readonly Objective objective;
    private readonly Variable[] variables;
    private readonly Constraint[] rows;
    private readonly double[] lower, upper, units, costs;
    private readonly Extent[] extents;
    private readonly bool isGuessing;

    /// <summary>Without the variables' extents, it guesses them and lets the solver scale the rest.</summary>
    public LinearProgram(double[] lower, double[] upper, LinearConstraint[] constraints, Extent[]? extents = null)
    {
        (this.lower, this.upper, costs, isGuessing) = (lower, upper, new double[lower.Length], extents is null);
        this.extents = extents ?? [.. lower.Zip(upper, Guess)];

        // A variable that is known to be pinned has no unit, and drops out.
        units = [.. this.extents.Select(extent => extent.Range > 0 || isGuessing ? PowerOfTwo(extent.Range) : 0)];
        Size = lower.Length;
        variables = [.. Enumerable.Range(0, lower.Length).Select(AddVariable)];
        rows = [.. constraints.Select(AddRow)];
        objective = solver.Objective();
        Tolerate(Tight);
    }

    /// <summary>The variables and the coefficients that are not zero: a measure of the cost of one solve.</summary>
    public long Size { get; private set; }

    public void Minimize(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        var status = Solve(direction);
        if (status == Solver.ResultStatus.UNBOUNDED && isGuessing)
            throw new InvalidOperationException("The polytope is unbounded in that direction.");
        if (status != Solver.ResultStatus.OPTIMAL)
        {
            throw new InvalidOperationException(
                $"A linear program over the polytope ended as {status}. Some of its constraints may be so nearly " +
                "parallel, or so nearly contradictory, that rounding decides.");
        }
        for (var i = 0; i < variables.Length; i++)
            vertex[i] = Value(i);
    }

    public Solver.ResultStatus Solve(ReadOnlySpan<double> direction)
    {
        var peak = 0.0;
        for (var i = 0; i < variables.Length; i++)
            peak = Math.Max(peak, Math.Abs(direction[i] * units[i]));
        for (var i = 0; i < variables.Length; i++)
        {
            if ((peak > 0 ? direction[i] * units[i] / peak : 0) is var cost && cost != costs[i])
                objective.SetCoefficient(variables[i], costs[i] = cost);
        }
        if (solver.Solve() == Solver.ResultStatus.OPTIMAL)
            return Solver.ResultStatus.OPTIMAL;
        Tolerate(Loose);
        return solver.Solve();
    }

    /// <summary>A variable in the last solution, within its bounds exactly.</summary>
    public double Value(int i) =>
        Math.Clamp(extents[i].Least + variables[i].SolutionValue() * units[i], lower[i], upper[i]);

    /// <summary>Lifts a constraint if the program stays infeasible without it.</summary>
    public bool TryLiftWhileInfeasible(int constraint)
    {
        var row = rows[constraint];
        var (least, most) = (row.Lb(), row.Ub());
        row.SetBounds(double.NegativeInfinity, double.PositiveInfinity);
        if (solver.Solve() != Solver.ResultStatus.OPTIMAL)
            return true;
        row.SetBounds(least, most);
        return false;
    }

    public void Dispose() => solver.Dispose();

    // Narrow bounds are a fair guess of a variable's scale; wide ones may only stand for "no bound".
    private static Extent Guess(double lower, double upper) => upper - lower < 1 ? new(lower, upper) : new(0, 1);

    private static double PowerOfTwo(double size) => size > 0 ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    // Presolve would discard the basis between solves, and report an unbounded program as infeasible. The last check
    // of a solution is absolute, which suits only scaled numbers; and scaling those again would magnify their rounding.
    private void Tolerate(double error) => solver.SetSolverSpecificParametersAsString(Invariant($"""
        use_preprocessing:false {(isGuessing ? "change_status_to_imprecise:false" : "use_scaling:false")}
        primal_feasibility_tolerance:{error} dual_feasibility_tolerance:{error}
        max_number_of_iterations:{1000 + 100 * (variables.Length + rows.Length)}
        """));

    private Variable AddVariable(int i) => units[i] > 0
        ? solver.MakeNumVar((lower[i] - extents[i].Least) / units[i], (upper[i] - extents[i].Least) / units[i], "")
        : solver.MakeNumVar(0, 0, "");

    private Constraint AddRow(LinearConstraint constraint)
    {
        double[] coefficients = [.. units.Select((unit, i) => unit * constraint.Coefficients[i])];
        var largest = coefficients.Max(Math.Abs);
        if (largest == 0 && !isGuessing)
            return solver.MakeConstraint();
        var (size, origin) = (PowerOfTwo(largest), constraint.ValueAt([.. extents.Select(extent => extent.Least)]));
        var (least, most) = ((constraint.Lower - origin) / size, (constraint.Upper - origin) / size);
        var row = solver.MakeConstraint(
            least > -Largest ? least : double.NegativeInfinity, most < Largest ? most : double.PositiveInfinity);
        Size += coefficients.Count(coefficient => coefficient != 0);
        for (var i = 0; i < coefficients.Length; i++)
        {
            if (coefficients[i] != 0)
                row.SetCoefficient(variables[i], coefficients[i] / size);
        }
        return row;
    }
}
