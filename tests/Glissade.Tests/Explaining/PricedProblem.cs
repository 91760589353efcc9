using Glissade.Numerics;
using Glissade.Polytopes;
using Glissade.Tests.Claims;
using static System.Math;

namespace Glissade.Tests.Explaining;

internal enum Region { Box, Simplex, Polytope, Ball, Output, Rule }

internal enum Jitter { Exact, Independent, Seeded, Relative }

/// <summary>
/// A smooth convex problem that is built from its optimum and its multipliers, so that the conditions of Karush, Kuhn
/// and Tucker hold there. In a box, its last variable is unused.
/// </summary>
internal sealed class PricedProblem
{
    private static readonly int[] Dimensions = [2, 3, 3, 4, 5, 6, 8, 12];

    private readonly Random random;
    private readonly double[] optimum, start, slope, normal;
    private readonly double[][] axes;
    private readonly double unit, sigma, bend, price;
    private readonly double?[] boundPrices;
    private readonly int variant, used;

    public PricedProblem(int draw, Jitter jitter)
    {
        (random, Seed, Jitter, Region) = (new(draw), draw, jitter, (Region)(draw % 6));
        var n = Dimensions[random.Next(Dimensions.Length)] + (Region is Region.Box or Region.Simplex ? 1 : 0);
        (variant, used, boundPrices) = (random.Next(3), Region == Region.Box ? n - 1 : n, new double?[n]);
        (optimum, normal, slope) = (Vector(n, 0.2, 0.8), Vector(n, 0.3, 1), new double[n]);

        // The first two stay free, so that every limit can be eased alone.
        foreach (var i in Enumerable.Range(0, Region == Region.Ball ? 0 : used).Skip(2).Where(_ => random.Next(3) == 0))
        {
            var isUpper = Region != Region.Simplex && random.Next(2) == 0;
            (optimum[i], boundPrices[i]) = (isUpper ? 1 : 0, Uniform(0.3, 2));
            slope[i] = (isUpper ? -1 : 1) * boundPrices[i]!.Value;
        }
        var size = Region switch { Region.Simplex => optimum.Sum(), Region.Ball => Vec.Norm(optimum), _ => 1 };
        optimum = Vec.Scaled(optimum, 1 / size);
        normal = Region == Region.Ball ? optimum : normal;
        (price, bend) =
            (Region is Region.Box or Region.Simplex ? 0 : Uniform(0.3, 2), random.Next(2) * Uniform(0.2, 1));
        Vec.Move(slope, -price, normal, slope);
        axes = [.. Enumerable.Range(0, used).Select(k => Axis(k, n))];
        start = Region switch
        {
            Region.Simplex => Numbers.Repeat(1.0 / n, n),
            Region.Ball => new double[n],
            Region.Box => Vector(n, 0.1, 0.9),
            _ => [.. optimum.Select(x => x * Uniform(0.2, 0.6))],
        };
        unit = Pow(10, Uniform(-3, 3));
        while (Excess(start) > 0 && Region is Region.Output or Region.Rule)
            bend /= 2;
        sigma = Pow(10, Uniform(-3, -1.5)) * (Mean(start) - Mean(optimum));
    }

    public Region Region { get; }

    public Jitter Jitter { get; }

    public int Seed { get; }

    public int Dimension => optimum.Length;

    private ConvexSet Set => field ??= Region switch
    {
        Region.Simplex => new Simplex(Dimension),
        Region.Ball => new LpBall(Dimension, p: 2, radius: 1),
        Region.Polytope => new Polytope(
            new double[Dimension], Numbers.Repeat(1, Dimension),
            [new LinearConstraint(normal, double.NegativeInfinity, Vec.Dot(normal, optimum))]),
        _ => new Box(Dimension, 0, 1),
    };

    public Solution Solve(int callsPerVariable)
    {
        var search = new Search(Set, new()
        {
            Budget = callsPerVariable * Dimension,
            Seed = Seed,
            Start = start,
            Outputs = Region == Region.Output ? [new("load") { AtMost = 1 }] : [],
            Rules = Region == Region.Rule ? [new("load", x => 1 + Excess([.. x])) { AtMost = 1 }] : [],
        });
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                var (x, draw) =
                    (batch.Point(i), new RandomKey(Jitter == Jitter.Seeded ? batch.Seed(i) : random.Next()));
                var load = 1 + Excess(x) + (Jitter == Jitter.Exact ? 0 : sigma / unit * Draw.Normal(draw[-1]));
                batch.Tell(i, Value(x, draw), Region == Region.Output ? [load] : []);
            }
        }
        return search.Solution;
    }

    /// <summary>For each true figure, null if it was not given, and otherwise whether it is right.</summary>
    public Marks Mark(Solution solution)
    {
        var (explanation, isExact) = (solution.Explanation, Jitter == Jitter.Exact);
        var truth = new Truth(
            Mean, x => Set.Contains(x, 1e-12) && (Region != Region.Rule || Excess(x) <= 1e-12),
            x => Region != Region.Output || 1 + Excess(x) <= 1, Region == Region.Simplex);
        bool? IsRight(double? given, double? own) =>
            given is { } known ? Truth.IsPriceRight(known, unit * own ?? 0, isExact) : null;
        var shared =
            explanation.Limits.FirstOrDefault(limit => limit is { Kind: not LimitKind.Bound, IsEquality: false });
        var variables = explanation.Variables;
        return new(
            [
                .. variables.Zip(boundPrices).Where(each => (each.First.Price ?? each.Second) is not null)
                    .Select(each => IsRight(each.First.Price, each.Second)),
                .. price > 0 ? (bool?[])[IsRight(shared?.Price, price)] : [],
            ],
            [
                .. variables.Select((each, i) =>
                    each.Range is { } range ? truth.IsRangeRight(solution.X, i, start, range, isExact) : (bool?)null),
            ],
            Region == Region.Box ? [variables[^1].Importance is { } share ? share < 0.02 : null] : []);
    }

    private double Uniform(double from, double to) => double.Lerp(from, to, random.NextDouble());

    private double[] Vector(int n, double from, double to) =>
        [.. Enumerable.Range(0, n).Select(_ => Uniform(from, to))];

    /// <summary>Mostly along one variable, with curvatures that differ up to thirtyfold.</summary>
    private double[] Axis(int k, int n) => Vec.Scaled(
        [.. Vector(n, -1, 1).Select((entry, i) => i == k ? 1 : i < used ? 0.7 * entry / Sqrt(n) : 0)],
        Sqrt(Pow(30, random.NextDouble())));

    private double[] Offset(double[] x) => [.. x.Zip(optimum, (a, b) => a - b)];

    private double Excess(double[] x) => Offset(x) is var d ? Vec.Dot(normal, d) + bend * Vec.Dot(d, d) : 0;

    private double Mean(double[] x) => unit * (5 + Vec.Dot(slope, Offset(x)) + Rows.Multiply(axes, Offset(x)).Sum(
        t => variant switch { 0 => t * t, 1 => Log(Cosh(t)) * 2, _ => 2 * (Exp(t) - 1 - t) }));

    /// <summary>A scenario tilts the objective, as well as shifting it.</summary>
    private double Value(double[] x, RandomKey draw) => Mean(x) + sigma * Jitter switch
    {
        Jitter.Exact => 0,
        Jitter.Seeded => 3 * Draw.Normal(draw[0]) + (1 + Seed % 7 * 3) * Offset(x)
            .Select((d, i) => d * Draw.Normal(draw[1][i])).Sum(),
        Jitter.Relative =>
            Draw.Normal(draw[0]) * (1 + 3 * Abs(Mean(x) - Mean(optimum)) / (Mean(start) - Mean(optimum))),
        _ => Draw.Normal(draw[0]),
    };
}

/// <summary>Figures that could be given, each null if it was not, and otherwise whether it is right.</summary>
internal sealed record Marks(bool?[] Prices, bool?[] Ranges, bool?[] Importance)
{
    public static string Tally(IEnumerable<bool?> marks) =>
        $"{marks.Count(mark => mark == false):N0} of {marks.Count(mark => mark is not null):N0}";

    public static double ShareGiven(IEnumerable<bool?> marks) =>
        marks.Select(mark => mark is null ? 0 : 1).DefaultIfEmpty().Average();

    public static double ShareRight(IEnumerable<bool?> marks) =>
        marks.OfType<bool>().Select(mark => mark ? 1 : 0).DefaultIfEmpty(1).Average();
}
