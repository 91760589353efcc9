using System.Numerics.Tensors;

namespace Glissade.Polytopes.Programming;

/// <summary>
/// A basis of [A −I], whose columns are the variables and then the value of each row. It keeps the lengths of its edges
/// for steepest-edge pricing (Goldfarb and Reid, 1977).
/// </summary>
internal sealed class Basis
{
    // After so many exchanges a new factorisation is both shorter and more accurate.
    private const int MostExchanges = 100;

    private readonly SparseVector[] rows, columns;
    private readonly double[] scratch;
    private readonly int width;
    private BasisInverse inverse = new([]);

    /// <summary>Begins with the rows' values as the basic variables.</summary>
    public Basis(SparseVector[] rows, int width)
    {
        (this.rows, this.width, scratch) = (rows, width, new double[rows.Length]);
        var slacks = rows.Select((_, row) => new SparseVector(rows.Length, [new(row, -1)]));
        columns = [.. SparseVector.Transpose(rows, width), .. slacks];
        SquaredLengths = Array.ConvertAll(columns, column => 1 + column.Entries.Sum(each => each.Value * each.Value));
        (IsBasic, PivotRow) = (new bool[columns.Length], new double[columns.Length]);
        Variables = [.. Enumerable.Range(width, rows.Length)];
        Factorize();
    }

    /// <summary>The variable that is basic in each row.</summary>
    public int[] Variables { get; private set; }

    public bool[] IsBasic { get; }

    /// <summary>For each variable that is not basic, 1 + ‖B⁻¹a‖².</summary>
    public double[] SquaredLengths { get; }

    /// <summary>The row of B⁻¹[A −I] in which the latest exchange took place.</summary>
    public double[] PivotRow { get; }

    public bool IsStale => inverse.Exchanges >= MostExchanges;

    /// <summary>Columns that have come to depend on the others give way to the values of rows.</summary>
    public void Factorize()
    {
        var elimination = new Elimination(Array.ConvertAll(Variables, j => columns[j]));
        Variables = [.. elimination.Pivots.Select((pivot, row) => pivot is { } k ? Variables[k] : width + row)];
        Array.Clear(IsBasic);
        Array.ForEach(Variables, j => IsBasic[j] = true);
        inverse = elimination.Inverse;
        if (elimination.Pivots.Contains(null))
            Factorize();
    }

    /// <summary>B⁻¹a: by how much each basic variable falls as another variable rises by 1.</summary>
    public void Edge(int variable, double[] edge)
    {
        Array.Clear(edge);
        columns[variable].AddTo(edge, 1);
        inverse.Solve(edge);
    }

    /// <summary>Writes wᵀB⁻¹[A −I], and overwrites the weights w.</summary>
    public void CombineRows(double[] weights, double[] combination)
    {
        inverse.SolveTransposed(weights);
        Array.Clear(combination);
        for (var row = 0; row < rows.Length; row++)
            rows[row].AddTo(combination.AsSpan(0, width), weights[row]);
        TensorPrimitives.Negate<double>(weights, combination.AsSpan(width));
    }

    /// <summary>Sets the basic variables from the others, with one step of iterative refinement.</summary>
    public void Complete(double[] values)
    {
        Array.ForEach(Variables, j => values[j] = 0);
        for (var step = 0; step < 2; step++)
        {
            for (var row = 0; row < rows.Length; row++)
                scratch[row] = rows[row].Dot(values.AsSpan(0, width)) - values[width + row];
            inverse.Solve(scratch);
            for (var row = 0; row < rows.Length; row++)
                values[Variables[row]] -= scratch[row];
        }
    }

    /// <summary>Makes a variable basic in a row, given its edge.</summary>
    public void Exchange(int entering, int row, double[] edge)
    {
        var (leaving, square) = (Variables[row], 1 + TensorPrimitives.SumOfSquares<double>(edge));
        Array.Clear(scratch);
        scratch[row] = 1 / edge[row];
        CombineRows(scratch, PivotRow);
        edge.CopyTo(scratch);
        inverse.SolveTransposed(scratch);
        for (var j = 0; j < columns.Length; j++)
        {
            if (PivotRow[j] is not (not 0 and var ratio) || IsBasic[j])
                continue;
            var updated = SquaredLengths[j] + ratio * (ratio * square - 2 * columns[j].Dot(scratch));
            SquaredLengths[j] = Math.Max(updated, 1 + ratio * ratio);
        }
        SquaredLengths[leaving] = square / (edge[row] * edge[row]);
        (Variables[row], IsBasic[leaving], IsBasic[entering]) = (entering, false, true);
        inverse.Exchange(row, edge);
    }
}
