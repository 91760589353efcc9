namespace Glissade.Tests.Claims;

/// <summary>The claims of one run, each null if it was not made, and otherwise whether it is true.</summary>
internal sealed record Verdict(
    KnownProblem Problem, Solution Solution, bool? Met, bool? Converged, bool? Gap, bool? Covers)
{
    // An answer is no local optimum if this many of the problem's own units can be gained nearby.
    private const double Notable = 1e-3;

    public static Verdict Of(int draw)
    {
        var problem = new KnownProblem(draw);
        var solution = problem.Solve();
        var (x, mean) = (solution.X, problem.Mean(solution.X));
        var rounding = 1e-12 * Math.Abs(mean) / problem.Unit + 1e-15;
        return new(problem, solution,
            problem.HasLimit && solution.Feasible ? problem.IsFeasible(x) : null,
            solution.Converged ? problem.IsFeasible(x) && problem.Error(x, isLocal: true) <= Notable : null,
            solution.Gap is { } gap ? problem.Error(x, isLocal: false) <= gap / problem.Unit + rounding : null,
            solution.Interval is var (low, high) ? low <= mean && mean <= high : null);
    }
}
