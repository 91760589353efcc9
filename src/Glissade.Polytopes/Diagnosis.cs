using System.Globalization;
using Status = Google.OrTools.LinearSolver.Solver.ResultStatus;

namespace Glissade.Polytopes;

/// <summary>Refuses a polytope that is ill formed or empty, and says why.</summary>
internal static class Diagnosis
{
    public static void CheckArguments(double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        if (upper.Length != lower.Length)
            throw Refusal(nameof(upper), $"upper has {upper.Length} numbers, but must have {lower.Length}.");
        for (var i = 0; i < lower.Length; i++)
        {
            CheckBound(lower[i], double.NegativeInfinity, i, nameof(lower));
            CheckBound(upper[i], double.PositiveInfinity, i, nameof(upper));
            if (lower[i] > upper[i])
            {
                throw Refusal(
                    nameof(lower),
                    $"The set is empty: lower is {lower[i]} for variable {i + 1}, which is above upper, {upper[i]}.");
            }
        }
        foreach (var (index, constraint) in constraints.Index())
        {
            if ((constraint?.Coefficients.Length ?? 0) is var count && count != lower.Length)
            {
                throw Refusal(
                    nameof(constraints),
                    $"Constraint {index + 1} has {count} coefficients, but must have {lower.Length}.");
            }
        }
    }

    /// <summary>Takes two linear programs for each variable. It finds some point of the set on the way.</summary>
    public static (Extent[] Extents, double[] Member) Survey(
        double[] lower, double[] upper, LinearConstraint[] constraints)
    {
        using var program = new LinearProgram(lower, upper, constraints);
        var axis = new double[lower.Length];
        var status = program.Solve(axis);
        if (status == Status.INFEASIBLE)
            throw Contradiction(program, constraints);
        double[] member = [.. lower.Select((_, i) => status == Status.OPTIMAL ? program.Value(i) : 0)];

        double Extreme(int i, double sign)
        {
            axis[i] = sign;
            status = program.Solve(axis);
            axis[i] = 0;
            return status switch
            {
                Status.OPTIMAL => program.Value(i),
                Status.UNBOUNDED when double.IsInfinity(sign > 0 ? lower[i] : upper[i]) =>
                    -sign * double.PositiveInfinity,
                _ => throw Refusal(
                    nameof(constraints),
                    $"The constraints nearly contradict each other, or differ too much in size: GLOP says {status}."),
            };
        }

        Extent[] extents = [.. lower.Select((_, i) => new Extent(Extreme(i, 1), Extreme(i, -1)))];
        var isOpen = extents.Any(extent => extent.IsOpen);
        return (isOpen ? extents : Extent.Pin(extents, lower, upper, constraints), member);
    }

    private static void CheckBound(double bound, double none, int variable, string name)
    {
        if (bound != none && !(Math.Abs(bound) < LinearProgram.Largest))
        {
            throw Refusal(
                name, $"{name} is {bound} for variable {variable + 1}, but must be {none} or below 1e30 in size.");
        }
    }

    /// <summary>Lifts every constraint that the contradiction does not need, and names those that are left.</summary>
    private static ArgumentException Contradiction(LinearProgram program, LinearConstraint[] constraints)
    {
        int[] numbers =
            [.. Enumerable.Range(1, constraints.Length).Where(number => !program.TryLiftWhileInfeasible(number - 1))];
        var culprits = numbers is [.. { Length: > 0 } others, var last]
            ? $"constraints {string.Join(", ", others)} and {last} together"
            : $"constraint {string.Concat(numbers)}";
        return Refusal(nameof(constraints), $"The set is empty: no point within the bounds meets {culprits}.");
    }

    private static ArgumentException Refusal(string name, FormattableString message) =>
        new(message.ToString(CultureInfo.InvariantCulture), name);
}
