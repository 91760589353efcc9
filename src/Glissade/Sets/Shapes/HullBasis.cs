using Glissade.Numerics;

namespace Glissade.Sets.Shapes;

/// <summary>
/// The directions of an affine hull, held as orthonormal vectors along it or across it, whichever are fewer.
/// </summary>
internal sealed class HullBasis
{
    // A random vector of length about 1 that keeps less than this after orthogonalisation has lost too many digits.
    private const double LeastRemainder = 1e-3;

    private static readonly RandomKey Random = new(0);

    private readonly Bounds bounds;
    private readonly double[][] basis;
    private readonly bool isBasisAcross;

    private HullBasis(Bounds bounds, Factorization given, bool isAcross)
    {
        this.bounds = bounds;
        Dimension = isAcross ? bounds.Free - given.Count : given.Count;
        isBasisAcross = bounds.Free - Dimension < Dimension;
        basis = isAcross == isBasisAcross ? [.. given.Basis] : Complement(given);
    }

    public int Dimension { get; }

    public static HullBasis Along(Factorization chords, Bounds bounds) => new(bounds, chords, isAcross: false);

    public static HullBasis Across(Factorization normals, Bounds bounds) => new(bounds, normals, isAcross: true);

    /// <summary>Removes from a direction all that leaves the hull.</summary>
    public void Project(Span<double> direction)
    {
        bounds.ClearPinned(direction);
        Span<double> shares = stackalloc double[basis.Length];
        for (var j = 0; j < basis.Length; j++)
            shares[j] = Vec.Dot(basis[j], direction);
        if (!isBasisAcross)
            direction.Clear();
        for (var j = 0; j < basis.Length; j++)
            Vec.Move(direction, isBasisAcross ? -shares[j] : shares[j], basis[j], direction);
    }

    private double[][] Complement(Factorization given)
    {
        var rest = new Factorization(bounds.Dimension, bounds.Free - given.Count);
        var direction = new double[bounds.Dimension];
        for (var attempt = -1; !rest.IsFull; attempt--)
        {
            Random[attempt].FillGaussian(direction);
            bounds.ClearPinned(direction);
            rest.Orthogonalize(direction);
            given.Orthogonalize(direction);
            rest.TryAppend(direction, LeastRemainder);
        }
        return [.. rest.Basis];
    }
}
