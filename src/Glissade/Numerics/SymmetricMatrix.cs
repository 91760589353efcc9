namespace Glissade.Numerics;

/// <summary>A small dense symmetric matrix, zero at first.</summary>
internal sealed class SymmetricMatrix
{
    public SymmetricMatrix(int size)
    {
        Rows = new double[size][];
        for (var i = 0; i < size; i++)
            Rows[i] = new double[size];
    }

    public double[][] Rows { get; }

    public double Trace
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < Rows.Length; i++)
                sum += Rows[i][i];
            return sum;
        }
    }

    public static SymmetricMatrix Of(int size, Func<int, int, double> entry)
    {
        var matrix = new SymmetricMatrix(size);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
                matrix.Rows[i][j] = matrix.Rows[j][i] = entry(i, j);
        }
        return matrix;
    }

    /// <summary>A function of a matrix: its eigenvectors, with that function of each eigenvalue.</summary>
    public static SymmetricMatrix Of(Eigen eigen, Func<double, double> function)
    {
        var matrix = new SymmetricMatrix(eigen.Values.Length);
        for (var k = 0; k < eigen.Values.Length; k++)
            matrix.AddOuter(function(eigen.Values[k]), eigen.Vector(k));
        return matrix;
    }

    /// <summary>Adds weight · v vᵀ.</summary>
    public void AddOuter(double weight, ReadOnlySpan<double> v)
    {
        for (var i = 0; i < Rows.Length; i++)
            Vec.Move(Rows[i], weight * v[i], v, Rows[i]);
    }

    public void Add(double multiple, SymmetricMatrix other)
    {
        for (var i = 0; i < Rows.Length; i++)
            Vec.Move(Rows[i], multiple, other.Rows[i], Rows[i]);
    }

    public void AddIdentity(double weight)
    {
        for (var i = 0; i < Rows.Length; i++)
            Rows[i][i] += weight;
    }

    public Eigen Decompose()
    {
        var (eigen, entries) = (new Eigen(Rows.Length), new double[Rows.Length * Rows.Length]);
        // Rounding in a sum that cancels can leave the two triangles unlike.
        for (var i = 0; i < Rows.Length; i++)
        {
            for (var j = 0; j <= i; j++)
                entries[i * Rows.Length + j] = entries[j * Rows.Length + i] = Rows[i][j];
        }
        eigen.Decompose(entries);
        return eigen;
    }
}
