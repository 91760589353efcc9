using Glissade.Numerics;

namespace Glissade.Explaining;

/// <summary>
/// The terms of a quadratic about the answer, in offsets that are scaled so that the calls spread alike in every
/// variable and the farthest is at 1. It has the products of two variables only if the calls can pay for them.
/// </summary>
internal sealed class QuadraticTerms
{
    // A fit takes the number of calls times the square of that of its terms.
    public const int MostTerms = 420;
    private const double CallsPerTerm = 1.5;

    // The scales are so many steps of the iteration of Tyler (1987), in which near calls count as much as far ones.
    private const int ScaleSteps = 3;

    private readonly double[] center, scales;
    private readonly int[] variables;
    private readonly bool hasProducts;

    public QuadraticTerms(Vicinity vicinity, IReadOnlyList<double[]> points)
    {
        (center, variables) = (vicinity.Center, vicinity.Variables);
        scales = Array.ConvertAll(variables, i => vicinity.Spans[i]);
        for (var step = 0; step < ScaleSteps; step++)
        {
            var squares = new double[scales.Length];
            foreach (var offset in points.Select(Offset))
            {
                var square = Numbers.Scale(Vec.Dot(offset, offset));
                Vec.Multiply(offset, offset, offset);
                Vec.Move(squares, 1 / square, offset, squares);
            }
            Vec.Multiply(scales,
                [.. squares.Select(sum => Math.Sqrt(Numbers.Scale(sum * scales.Length / points.Count)))], scales);
        }
        Vec.Scale(scales, Numbers.Scale(points.Max(point => Vec.Norm(Offset(point)))), scales);
        Count = CountFor(variables.Length, points.Count);
        hasProducts = Count > 2 * variables.Length;
    }

    public int Count { get; }

    public int Variables => variables.Length;

    public static int CountFor(int variables, int calls) =>
        variables * (variables + 3L) / 2 is var full && full <= Math.Min(MostTerms, calls / CallsPerTerm)
            ? (int)full
            : 2 * variables;

    public double[] Offset(double[] point)
    {
        var offset = new double[variables.Length];
        for (var k = 0; k < offset.Length; k++)
            offset[k] = (point[variables[k]] - center[variables[k]]) / scales[k];
        return offset;
    }

    /// <summary>The norm of the quadratic form in some coefficients, with its curvatures made positive.</summary>
    public Func<double[], double> NormBy(double[] coefficients)
    {
        var n = variables.Length;
        if (!hasProducts)
        {
            var weights = Array.ConvertAll(coefficients[n..Count], Math.Abs);
            var scaled = new double[n];
            return offset =>
            {
                Vec.Multiply(weights, offset, scaled);
                return Math.Sqrt(Vec.Dot(scaled, offset));
            };
        }
        double Entry(int j, int k) => k > j ? Entry(k, j) : coefficients[n + j * (j + 1) / 2 + k] / (j == k ? 1 : 2);
        var eigen = SymmetricMatrix.Of(n, Entry).Decompose();
        double[][] roots =
            [.. eigen.Values.Select((own, k) => Vec.Scaled([.. eigen.Vector(k)], Math.Sqrt(Math.Abs(own))))];
        return offset => Vec.Norm(Rows.Multiply(roots, offset));
    }

    /// <summary>The linear ones come first.</summary>
    public double[] Of(double[] offset)
    {
        var (terms, next) = (new double[Count], offset.Length);
        offset.CopyTo(terms, 0);
        for (var j = 0; j < offset.Length; j++)
        {
            for (var k = hasProducts ? 0 : j; k <= j; k++)
                terms[next++] = offset[j] * offset[k];
        }
        return terms;
    }
}
