using Glissade.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Glissade.Tests.Sets;

public class DecompositionTests
{
    [Theory]
    [InlineData(18, 13, 1)]
    [InlineData(13, 18, 0.5)]
    [InlineData(20, 20, 0.1)]
    [InlineData(7, 30, 0)]
    [InlineData(1, 5, 1)]
    public void Singular_values_are_right_to_rounding_however_small(int rows, int columns, double decay)
    {
        double[] values = [.. Enumerable.Range(0, Math.Min(rows, columns)).Select(k => Math.Pow(decay, k))];
        var diagonal = Matrix<double>.Build.DenseOfDiagonalArray(rows, columns, values);
        var matrix = (Orthogonal(rows) * diagonal * Orthogonal(columns).Transpose()).ToRowMajorArray();
        var (svd, composed) = (new Svd(rows, columns), new double[matrix.Length]);

        svd.NuclearNorm(matrix);
        svd.Compose(svd.Values, composed);

        Assert.Equal(values, svd.Values.OrderDescending(), (expected, actual) => Math.Abs(expected - actual) < 1e-13);
        Assert.InRange(Vec.Distance(matrix, composed), 0, 1e-13);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(25)]
    public void Eigenpairs_are_right_with_repeated_and_negative_values(int size)
    {
        double[] values = [.. Enumerable.Range(0, size).Select(k => k / 3 - 2.0)];
        var basis = Orthogonal(size);
        var matrix = basis * Matrix<double>.Build.DenseOfDiagonalArray(values) * basis.Transpose();
        var eigen = new Eigen(size);

        eigen.Decompose(matrix.ToRowMajorArray());

        Assert.Equal(values, eigen.Values.Order(), (expected, actual) => Math.Abs(expected - actual) < 1e-13);
        for (var k = 0; k < size; k++)
        {
            var vector = Vector<double>.Build.Dense(eigen.Vector(k).ToArray());
            Assert.Equal(1, vector.L2Norm(), 1e-13);
            Assert.InRange((matrix * vector - eigen.Values[k] * vector).L2Norm(), 0, 1e-13);
        }
    }

    private static Matrix<double> Orthogonal(int size) => Matrix<double>.Build.Random(size, size, seed: size).QR().Q;
}
