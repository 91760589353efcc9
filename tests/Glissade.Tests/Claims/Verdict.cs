using Glissade.Tests.Explaining;

namespace Glissade.Tests.Claims;

/// <summary>The claims of one run, each null if it was not made, and otherwise whether it is true.</summary>
internal sealed record Verdict(KnownProblem Problem)
{
    // An answer is no optimum if this many of the problem's own units can be gained.
    private const double Notable = 1e-3;

    public bool? Met { get; private init; }

    /// <summary>With one valley only its bottom counts, or a plateau once the calls have run out.</summary>
    public bool? Converged { get; private init; }

    /// <summary>The same, if a plateau above the bottom never counts.</summary>
    public bool? ConvergedStrictly { get; private init; }

    public bool? Gap { get; private init; }

    public bool? Covers { get; private init; }

    /// <summary>Those of the explanation.</summary>
    public required Marks Marks { get; init; }

    public static Verdict Of(int draw, bool explains = true)
    {
        var problem = new KnownProblem(draw);
        var solution = problem.Solve();
        var (x, mean) = (solution.X, problem.Mean(solution.X));
        var rounding = 1e-12 * Math.Abs(mean) / problem.Unit + 1e-15;
        var hasValleys = problem.Shape == Shape.ManyValleys;
        bool? IsOptimal(bool isLocal) =>
            solution.Converged ? problem.IsFeasible(x) && problem.Error(x, isLocal) <= Notable : null;
        return new(problem)
        {
            Marks = explains ? problem.Mark(solution) : new([], [], []),
            Met = problem.HasLimit && solution.Feasible ? problem.IsFeasible(x) : null,
            Converged = IsOptimal(hasValleys || (problem.HasPlateaus && solution.Stop == StopReason.Budget)),
            ConvergedStrictly = IsOptimal(hasValleys),
            Gap = solution.Gap is { } gap ? problem.Error(x, isLocal: false) <= gap / problem.Unit + rounding : null,
            Covers = solution.Interval is var (low, high) ? low <= mean && mean <= high : null,
        };
    }
}
