using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// The Lagrange multipliers of the active limits. At an optimum Δf + Σ λ Δg = 0 along every step in the set (Nocedal
/// and Wright, 2006, theorem 12.1), which it solves by least squares. What that leaves unexplained, and what is not
/// linear in the steps, shows a kink or an answer that is no optimum.
/// </summary>
internal sealed class Multipliers
{
    // A limit within this share of its length from the others' span cannot be told from them.
    private const double Dependent = 1e-4;

    private readonly double[] sensitivities;
    private readonly int steps;
    private readonly Factorization columns;
    private readonly List<(int J, double Size)> kept = [];

    /// <param name="rows">For each step, the changes of the value and then of each limit.</param>
    /// <param name="limits">How many there are.</param>
    public Multipliers(IReadOnlyList<(double[] Slope, double[] Bend)> rows, int limits)
    {
        double[] Column(int j) => [.. rows.Select(row => row.Slope[j])];
        (columns, var tied) = (new(rows.Count, limits), new HashSet<int>());
        (Values, sensitivities, steps) = (new double[limits], new double[limits], rows.Count);
        Array.Fill(Values, double.NaN);
        for (var j = 0; j < limits; j++)
        {
            var column = Column(1 + j);
            if (rows.Count == 0 || Numbers.Peak(column) is not (> 0 and < double.PositiveInfinity and var size))
                continue;
            Vec.Scale(column, 1 / size, column);
            if (columns.TryAppend(column, Dependent))
                kept.Add((j, size));
            else
                tied.UnionWith(Coefficients(columns, column).Index().Where(each => Math.Abs(each.Item) > Dependent)
                    .Select(each => kept[each.Index].J).Append(j));
        }

        var residuals = Column(0);
        var (solved, norms) = (Coefficients(columns, residuals), columns.InverseRowNorms());
        var weights = Numbers.Axis(0, 1 + limits);
        foreach (var (k, (j, size)) in kept.Index())
        {
            (weights[1 + j], sensitivities[j]) = (-solved[k] / size, norms[k] / size);
            Values[j] = tied.Contains(j) ? double.NaN : weights[1 + j];
        }
        (Tied, Weights) = (tied, weights);
        Unexplained = residuals.Select(Math.Abs).DefaultIfEmpty().Max();
        Bend = rows.Select(row => Math.Abs(Vec.Dot(weights, row.Bend))).DefaultIfEmpty().Max();
    }

    /// <summary>NaN for a limit that no step changes, or that is tied.</summary>
    public double[] Values { get; }

    /// <summary>The limits that cannot be eased alone, as others hold the answer in the same place.</summary>
    public IReadOnlySet<int> Tied { get; }

    /// <summary>The Lagrangian, as a multiple of each number of a row.</summary>
    public double[] Weights { get; }

    /// <summary>Its largest change in any step, which would be zero at a smooth optimum.</summary>
    public double Unexplained { get; }

    /// <summary>Its largest second difference.</summary>
    public double Bend { get; }

    /// <summary>How far a multiplier moves for an error of some size in every step.</summary>
    public double Doubt(int limit, double error) => sensitivities[limit] * error;

    /// <summary>The least multiples of the steps that together change each limit by so much.</summary>
    public double[] StepsFor(double[] changes)
    {
        double[] shares = [.. kept.Select(each => changes[each.J] / each.Size)];
        columns.SolveTransposed(shares);
        return shares is [] ? new double[steps] : Rows.Combine([.. columns.Basis], shares);
    }

    /// <summary>Of the least squares fit to a vector, which is replaced by its residual.</summary>
    private static double[] Coefficients(Factorization columns, double[] vector)
    {
        var coefficients = new double[columns.Count];
        columns.Orthogonalize(vector, coefficients);
        columns.Solve(coefficients);
        return coefficients;
    }
}
