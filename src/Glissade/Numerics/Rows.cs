namespace Glissade.Numerics;

/// <summary>Products with a small matrix that is stored as an array of its rows.</summary>
internal static class Rows
{
    /// <summary>A·x.</summary>
    public static double[] Multiply(ReadOnlySpan<double[]> rows, ReadOnlySpan<double> x)
    {
        var product = new double[rows.Length];
        for (var j = 0; j < product.Length; j++)
            product[j] = Vec.Dot(rows[j], x);
        return product;
    }

    /// <summary>Aᵀ·weights: a weighted sum of the rows.</summary>
    public static double[] Combine(ReadOnlySpan<double[]> rows, ReadOnlySpan<double> weights)
    {
        var sum = new double[rows[0].Length];
        for (var j = 0; j < weights.Length; j++)
            Vec.Move(sum, weights[j], rows[j], sum);
        return sum;
    }

    /// <summary>A·B.</summary>
    public static double[][] Product(ReadOnlySpan<double[]> a, ReadOnlySpan<double[]> b)
    {
        var product = new double[a.Length][];
        for (var i = 0; i < product.Length; i++)
            product[i] = Combine(b, a[i]);
        return product;
    }
}
