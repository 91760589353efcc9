using Glissade.Numerics;

namespace Glissade.Sensitivity;

/// <summary>
/// A linear regression with a level for each group of rows, as the weights that it gives each row. They serve any
/// number of responses.
/// </summary>
internal sealed class LeastSquares(int[][] groups, int rows)
{
    // A term within this share of its length from the others' span adds nothing.
    private const double Dependent = 1e-6;

    private readonly Factorization centered = new(rows, rows);
    private readonly List<double[]> terms = [];

    /// <summary>For each term, the weights that measure its part which earlier terms do not explain.</summary>
    public double[][] Contrasts => [.. centered.Basis];

    public int Terms => terms.Count;

    public int DegreesOfFreedom => rows - groups.Length - terms.Count;

    public bool TryAdd(double[] term)
    {
        double[] deviations = [.. term];
        foreach (var group in groups)
        {
            var mean = group.Average(i => term[i]);
            Array.ForEach(group, i => deviations[i] -= mean);
        }
        var isNew = centered.TryAppend(deviations, Dependent * Vec.Norm(term));
        terms.AddRange(isNew ? [term] : []);
        return isNew;
    }

    /// <summary>The multiple of each contrast's value that the terms add to a row.</summary>
    public double[] Loadings(int row)
    {
        double[] loadings = [.. terms.Select(term => term[row])];
        centered.SolveTransposed(loadings);
        return loadings;
    }

    /// <summary>The weights that measure the mean level of the groups, where all terms are zero.</summary>
    public double[] Level()
    {
        var weights = new double[rows];
        foreach (var group in groups)
            Array.ForEach(group, i => weights[i] = 1.0 / group.Length / groups.Length);
        var loadings = Rows.Multiply([.. terms], weights);
        centered.SolveTransposed(loadings);
        for (var k = 0; k < loadings.Length; k++)
            Vec.Move(weights, -loadings[k], centered[k], weights);
        return weights;
    }
}
