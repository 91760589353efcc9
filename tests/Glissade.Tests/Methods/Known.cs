using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

/// <summary>A convex problem whose optimum is known by construction or from the literature.</summary>
internal sealed record Known(ConvexSet Set, Func<double[], double> Objective, double Optimum)
{
    private static readonly Dictionary<string, Func<Random, Known>> Kinds = new()
    {
        ["bowl"] = Bowl,
        ["kinks"] = Kinks,
        ["kinks on a face"] = KinksOnAFace,
        ["cone"] = Cone,
        ["maxquad"] = _ => MaxQuad(),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    public double StartError => Minimize(new() { Budget = 1 }).Value - Optimum;

    public static Known Draw(string name, int seed = 0) => Kinds[name](new(seed));

    public Solution Minimize(OptimizerOptions options) => new Guard(Set, Objective).Minimize(options);

    /// <summary>The same with independent normal noise, as a share of the starting error.</summary>
    public Known WithNoise(double share, int seed)
    {
        var (random, sigma) = (new Random(seed), share * StartError);
        return this with { Objective = x => Objective(x) + sigma * random.Gaussian() };
    }

    /// <summary>The share of the starting error that is left at a point.</summary>
    public double ErrorAt(double[] x) => (Objective(x) - Optimum) / StartError;

    /// <summary>Curvatures from 1 to 100, about a point that lies outside the box in some variables.</summary>
    private static Known Bowl(Random random)
    {
        var target = random.Vector(9, -1.5, 1.5);
        double Objective(double[] x) =>
            x.Select((each, i) => Math.Pow(10, i / 4.0) * Math.Pow(each - target[i], 2)).Sum();
        return new(new Box(9, -1, 1), Objective, Objective([.. target.Select(each => Math.Clamp(each, -1, 1))]));
    }

    private static Known Kinks(Random random) =>
        new(new L1Ball(8, 3), Residuals(random, through: random.Vector(8, -0.3, 0.3), rows: 16), 0);

    /// <summary>The kinks meet where three shares are zero, and a linear term holds those there.</summary>
    private static Known KinksOnAFace(Random random)
    {
        var residuals = Residuals(random, through: [0.4, 0.3, 0.2, 0.1, 0, 0, 0], rows: 6);
        return new(new Simplex(7), x => residuals(x) + 5 * x[4..].Sum() + 2, 2);
    }

    /// <summary>The distance to a point outside a ball.</summary>
    private static Known Cone(Random random)
    {
        var target = random.Vector(6, 1, 2);
        return new(new L2Ball(6, 1), x => Vec.Distance(x, target), Vec.Norm(target) - 1);
    }

    /// <summary>Lemaréchal's maximum of five quadratics.</summary>
    private static Known MaxQuad()
    {
        static double Off(double i, double j, double k) =>
            i == j ? 0 : Math.Exp(Math.Min(i, j) / Math.Max(i, j)) * Math.Cos(i * j) * Math.Sin(k);
        static double[] Row(double i, double k)
        {
            double[] row = [.. Enumerable.Range(1, 10).Select(j => Off(i, j, k))];
            row[(int)i - 1] = i / 10 * Math.Abs(Math.Sin(k)) + Vec.Norm1(row);
            return [.. row, Math.Exp(i / k) * Math.Sin(i * k)];
        }
        var pieces = Enumerable.Range(1, 5)
            .Select(k => Enumerable.Range(1, 10).Select(i => Row(i, k)).ToArray()).ToArray();
        return new(
            new Box(10, -1, 1),
            x => pieces.Max(rows => rows.Select((row, i) => x[i] * Vec.Dot(row, [.. x, -1])).Sum()),
            -0.84140833459641814);
    }

    private static Func<double[], double> Residuals(Random random, double[] through, int rows)
    {
        double[][] normals = [.. Enumerable.Range(0, rows).Select(_ => random.Vector(through.Length, -1, 1))];
        return x => normals.Sum(normal => Math.Abs(Vec.Dot(normal, x) - Vec.Dot(normal, through)));
    }
}

internal static class Draws
{
    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
