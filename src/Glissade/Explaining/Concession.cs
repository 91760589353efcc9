using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Explaining;

/// <summary>
/// How the other variables give way when one moves, so that the set's equalities still hold: by the least change,
/// weighted by what each has above its lower bound. On a simplex that is in proportion.
/// </summary>
internal sealed class Concession
{
    // A variable rests on a bound within the first share of its span. It keeps the second as its weight, so that it can
    // take up what no other can.
    private const double RestingShare = 1e-6, LeastWeight = 1e-9;

    // Unit vectors within this distance of a span lie in it.
    private const double Dependent = 1e-7;

    private readonly Domain domain;
    private readonly double[] spans;
    private readonly double[][] normals;

    public Concession(Domain domain, double[] spans)
    {
        (this.domain, this.spans) = (domain, spans);
        var basis = new Factorization(spans.Length, Equalities(domain));
        for (var k = 0; k < Equalities(domain); k++)
        {
            var normal = new double[spans.Length];
            new RandomKey(k).FillGaussian(normal);
            double[] along = [.. normal];
            domain.KeepInHull(along);
            basis.TryAppend([.. normal.Select((entry, i) => spans[i] > 0 ? entry - along[i] : 0)], Dependent);
        }
        normals = [.. basis.Basis];
    }

    /// <summary>Other than those that fix a single variable.</summary>
    public static int Equalities(Domain domain) => Math.Max(
        Enumerable.Range(0, domain.Dimension).Count(i => domain.Lower[i] < domain.Upper[i]) - domain.AffineDimension,
        0);

    /// <summary>The change of a point as one variable moves by 1. Null if the others cannot make room.</summary>
    public double[]? Direction(double[] point, int variable, int side)
    {
        if (Array.TrueForAll(normals, normal => Math.Abs(normal[variable]) < Dependent))
            return Vec.Scaled(Numbers.Axis(variable, point.Length), side);
        var isWhole = domain.LevelsOf(variable) is not null;
        double Weight(double x, int i) => i == variable || (!isWhole && domain.LevelsOf(i) is not null)
            ? 0
            : Math.Max(x - domain.Lower[i], LeastWeight * spans[i]) / domain.UnitAt(i, x);
        double[] roots = [.. point.Select(Weight).Select(Math.Sqrt)];
        while (LeastChange(roots, variable, side) is { } direction)
        {
            var isBlocked = false;
            for (var i = 0; i < point.Length; i++)
            {
                var room = direction[i] > 0 ? domain.Upper[i] - point[i] : point[i] - domain.Lower[i];
                if (roots[i] > 0 && direction[i] != 0 && room < RestingShare * spans[i])
                    (roots[i], isBlocked) = (0, true);
            }
            if (!isBlocked)
                return direction;
        }
        return null;
    }

    private double[]? LeastChange(double[] roots, int variable, int side)
    {
        var (columns, direction) = (new Factorization(roots.Length, normals.Length), new double[roots.Length]);
        List<double> needed = [];
        foreach (var normal in normals)
        {
            Vec.Multiply(normal, roots, direction);
            if (columns.TryAppend(direction, Dependent * Numbers.Peak(roots)))
                needed.Add(-side * normal[variable]);
        }
        if (needed.Count == 0)
            return null;
        double[] shares = [.. needed];
        columns.SolveTransposed(shares);
        Vec.Multiply(Rows.Combine([.. columns.Basis], shares), roots, direction);
        direction[variable] = side;
        return Vec.Norm(Rows.Multiply(normals, direction)) <= Dependent ? direction : null;
    }
}
