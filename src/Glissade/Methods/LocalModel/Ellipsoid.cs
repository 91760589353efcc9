using System.Diagnostics;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// An ellipsoid, and the local coordinates u in which it is the unit ball: x = centre + Σ uⱼ·axisⱼ.
/// </summary>
internal class Ellipsoid
{
    private readonly double[][] firstDuals;
    private readonly double[] offset;
    private double[][] axes, duals;

    public Ellipsoid(Domain domain, ReadOnlySpan<double> center, double[] lengths)
    {
        (Center, offset) = ([.. center], new double[center.Length]);
        (axes, duals) = (domain.HullBasis(), domain.HullBasis());
        double[][] scaled =
            [.. axes.Select(axis => axis.Select((entry, i) => entry == 0 ? 0 : entry / lengths[i]).ToArray())];
        Reshape(SymmetricMatrix.Of(Size, (i, j) => Vec.Dot(scaled[i], scaled[j])), value => 1 / Math.Sqrt(value));
        (Radius, firstDuals) = (1, [.. duals.Select(dual => dual.ToArray())]);
    }

    public double[] Center { get; }

    /// <summary>The geometric mean of the semi-axes, as a share of that at first.</summary>
    public double Radius { get; private set; }

    public int Size => axes.Length;

    public ReadOnlySpan<double[]> Axes => axes;

    public ReadOnlySpan<double[]> Duals => duals;

    public double[] ToLocal(ReadOnlySpan<double> point)
    {
        var local = new double[Size];
        ToLocal(point, local);
        return local;
    }

    public void ToLocal(ReadOnlySpan<double> point, Span<double> local)
    {
        Vec.Subtract(point, Center, offset);
        for (var j = 0; j < local.Length; j++)
            local[j] = Vec.Dot(duals[j], offset);
    }

    public double[] ToPoint(ReadOnlySpan<double> local)
    {
        var point = Rows.Combine(axes, local);
        Vec.Move(Center, 1, point, point);
        return point;
    }

    /// <summary>The gradient of a variable in local coordinates. Its length is the region's half-width in it.</summary>
    public double[] Across(int variable) => Array.ConvertAll(axes, axis => axis[variable]);

    /// <summary>The logarithm of its stretch from the first shape, in local coordinates.</summary>
    public SymmetricMatrix Strain()
    {
        var stretched = Array.ConvertAll(axes, axis => Rows.Multiply(firstDuals, axis));
        var squares = SymmetricMatrix.Of(Size, (i, j) => Vec.Dot(stretched[i], stretched[j])).Decompose();
        var least = Numbers.Epsilon * Numbers.Peak(squares.Values);
        return SymmetricMatrix.Of(squares, square => Math.Log(Math.Max(square, least)) / 2);
    }

    /// <summary>Stretches it along one local direction.</summary>
    public void Stretch(ReadOnlySpan<double> direction, double factor)
    {
        var square = Vec.Dot(direction, direction);
        double[] axis = Rows.Combine(axes, direction), dual = Rows.Combine(duals, direction);
        for (var j = 0; j < Size; j++)
        {
            Vec.Move(axes[j], (factor - 1) * direction[j] / square, axis, axes[j]);
            Vec.Move(duals[j], (1 / factor - 1) * direction[j] / square, dual, duals[j]);
        }
        Radius *= Math.Pow(factor, 1.0 / Size);
    }

    public void Scale(double factor)
    {
        Radius *= factor;
        for (var j = 0; j < Size; j++)
        {
            Vec.Scale(axes[j], factor, axes[j]);
            Vec.Scale(duals[j], 1 / factor, duals[j]);
        }
    }

    /// <summary>
    /// Stretches it along each eigenvector of a matrix in local coordinates, by a function of the eigenvalue.
    /// </summary>
    public void Reshape(SymmetricMatrix matrix, Func<double, double> stretch)
    {
        var eigen = matrix.Decompose();
        foreach (ref var value in eigen.Values.AsSpan())
            value = stretch(value);
        Radius *= Math.Exp(eigen.Values.Average(Math.Log));
        axes = Rows.Product(SymmetricMatrix.Of(eigen, factor => factor).Rows, axes);
        duals = Rows.Product(SymmetricMatrix.Of(eigen, factor => 1 / factor).Rows, duals);
        Debug.Assert(Array.TrueForAll([.. axes, .. duals], row => Numbers.AreFinite(row)), "A region is finite.");
    }

    /// <summary>Shortens any semi-axis that is longer than a limit, with each variable in a unit of its own.</summary>
    public void Limit(double longest, double[] perUnit)
    {
        var scaled = Array.ConvertAll(axes, axis => new double[axis.Length]);
        var total = 0.0;
        for (var j = 0; j < Size; j++)
        {
            Vec.Multiply(axes[j], perUnit, scaled[j]);
            total += Vec.Dot(scaled[j], scaled[j]);
        }
        if (total > longest * longest)
            Reshape(SymmetricMatrix.Of(Size, (i, j) => Vec.Dot(scaled[i], scaled[j])),
                square => square > longest * longest ? longest / Math.Sqrt(square) : 1);
    }
}
