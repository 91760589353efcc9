using System.Runtime.InteropServices;

namespace Glissade.Polytopes.Programming;

/// <summary>
/// The inverse of a basis as a product of eta matrices: those of L, those of U, and one for each column that has been
/// exchanged since (Chvátal, Linear Programming, chapters 7 and 24).
/// </summary>
internal sealed class BasisInverse(IEnumerable<Eta> factors)
{
    private readonly List<Eta> etas = [.. factors];

    public int Exchanges { get; private set; }

    /// <summary>v ← B⁻¹v.</summary>
    public void Solve(double[] vector)
    {
        foreach (ref var eta in CollectionsMarshal.AsSpan(etas))
        {
            if (vector[eta.Row] != 0)
                eta.OffDiagonal.AddTo(vector, -(vector[eta.Row] /= eta.Pivot));
        }
    }

    /// <summary>v ← B⁻ᵀv.</summary>
    public void SolveTransposed(double[] vector)
    {
        for (var k = etas.Count - 1; k >= 0; k--)
        {
            var (row, pivot, rest) = etas[k];
            vector[row] = (vector[row] - rest.Dot(vector)) / pivot;
        }
    }

    /// <summary>Replaces the column that is basic in a row by a, given B⁻¹a.</summary>
    public void Exchange(int row, double[] solved)
    {
        var pivot = solved[row];
        solved[row] = 0;
        etas.Add(new(row, pivot, SparseVector.Of(solved)));
        solved[row] = pivot;
        Exchanges++;
    }
}

/// <summary>The identity but for one column, which has the pivot on the diagonal.</summary>
internal readonly record struct Eta(int Row, double Pivot, SparseVector OffDiagonal);
