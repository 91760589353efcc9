using Google.OrTools.LinearSolver;

namespace Glissade.Polytopes;

/// <summary>A polytope in GLOP, which starts each solve from the last one's vertex. For one thread at a time.</summary>
internal sealed class LinearProgram : IDisposable
{
    // Presolve would discard the basis between solves, and report an unbounded program as infeasible.
    private const string Settings =
        "use_preprocessing:false primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11";

    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Objective objective;
    private readonly Variable[] variables;
    private readonly Constraint[] rows;
    private readonly double[] lower, upper, units, costs;

    /// <summary>The solver's tolerances are absolute, so it gets variables of range near 1 and rows of size near 1.</summary>
    public LinearProgram(double[] lower, double[] upper, LinearConstraint[] constraints, double[] ranges)
    {
        (this.lower, this.upper, units, costs) = (lower, upper, [.. ranges.Select(PowerOfTwo)], new double[lower.Length]);
        solver.SetSolverSpecificParametersAsString(Settings);
        variables = [.. units.Select((unit, i) => solver.MakeNumVar(lower[i] / unit, upper[i] / unit, ""))];
        rows = [.. constraints.Select(AddRow)];
        objective = solver.Objective();
    }

    public void Minimize(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        var status = Solve(direction);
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
        return solver.Solve();
    }

    /// <summary>A variable in the last solution, within its bounds exactly.</summary>
    public double Value(int variable) =>
        Math.Clamp(variables[variable].SolutionValue() * units[variable], lower[variable], upper[variable]);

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

    private static double PowerOfTwo(double size) =>
        size is > 0 and < double.PositiveInfinity ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    private Constraint AddRow(LinearConstraint constraint)
    {
        double[] coefficients = [.. units.Select((unit, i) => unit * constraint.Coefficients[i])];
        var size = PowerOfTwo(coefficients.Max(Math.Abs));
        var row = solver.MakeConstraint(constraint.Lower / size, constraint.Upper / size);
        for (var i = 0; i < coefficients.Length; i++)
        {
            if (coefficients[i] != 0)
                row.SetCoefficient(variables[i], coefficients[i] / size);
        }
        return row;
    }
}
