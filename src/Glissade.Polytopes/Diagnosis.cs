using System.Globalization;

namespace Glissade.Polytopes;

/// <summary>Refuses a polytope that is ill formed or empty, and says why.</summary>
internal static class Diagnosis
{
    /// <summary>From this size on a bound stands for none, as in most solvers' files.</summary>
    public const double LargestBound = 1e30;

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

    public static ArgumentException IllConditioned() =>
        Refusal("constraints", $"The constraints nearly contradict each other, or differ too much in size.");

    /// <summary>Lifts every constraint that the contradiction does not need, and names those that are left.</summary>
    public static ArgumentException Contradiction(LinearProgram program, LinearConstraint[] constraints)
    {
        int[] numbers =
            [.. Enumerable.Range(1, constraints.Length).Where(number => !program.TryLiftWhileInfeasible(number - 1))];
        var culprits = numbers is [.. { Length: > 0 } others, var last]
            ? $"constraints {string.Join(", ", others)} and {last} together"
            : $"constraint {string.Concat(numbers)}";
        return Refusal(nameof(constraints), $"The set is empty: no point within the bounds meets {culprits}.");
    }

    private static void CheckBound(double bound, double none, int variable, string name)
    {
        if (bound != none && !(Math.Abs(bound) < LargestBound))
        {
            throw Refusal(
                name, $"{name} is {bound} for variable {variable + 1}, but must be {none} or below 1e30 in size.");
        }
    }

    private static ArgumentException Refusal(string name, FormattableString message) =>
        new(message.ToString(CultureInfo.InvariantCulture), name);
}
