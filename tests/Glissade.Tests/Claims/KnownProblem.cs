using Glissade.Numerics;
using Glissade.Tests.Explaining;
using static System.Math;

namespace Glissade.Tests.Claims;

internal enum Shape { Smooth, Kinked, Stepped, Flat, BadlyScaled, ManyValleys }

internal enum Randomness { Exact, Normal, Skewed, Binary, RareEvent }

/// <summary>
/// A problem drawn at random, whose mean and optimum are known. In its own coordinates z, which are turned and shifted,
/// the least value is 0 at the origin, and a unit of distance raises it by about 1. A limit cuts that origin off.
/// </summary>
internal sealed class KnownProblem
{
    private static readonly int[] Dimensions = [1, 2, 2, 3, 3, 4, 5, 6, 8, 16], Budgets = [10, 30, 100, 100, 300];

    private readonly Random random;
    private readonly double[] center, weights, start;
    private readonly double[][] axes;
    private readonly double offset, unit, sigma, chance, limitChance, cut, tilt;
    private readonly int variant;
    private readonly bool isSeeded;

    public KnownProblem(int draw)
    {
        random = new(draw);
        (Shape, Randomness) = ((Shape)(draw % 6), (Randomness)Max(draw / 6 % 6 - 1, 0));
        (HasLimit, Seed) = (draw / 36 % 3 == 2, draw);
        var n = Dimensions[random.Next(Dimensions.Length)];
        (CallsPerVariable, variant, isSeeded) =
            (Budgets[random.Next(Budgets.Length)], random.Next(3), random.Next(2) == 0);
        center = Vector(n, -1.5, 1.5);
        axes = Shape == Shape.ManyValleys ? Identity(n) : Rotation(n);
        var condition = Shape == Shape.BadlyScaled && variant == 0 ? 1e6 : Pow(10, Uniform(0, 1.5));
        weights = [.. Enumerable.Range(0, n).Select(i => Pow(condition, i / Max(n - 1.0, 1)))];
        start = Vector(n, -3.5, 3.5);
        (unit, offset) = (Pow(10, Uniform(-4, 4)), random.Next(2) * Pow(10, Uniform(-1, 3)));
        (sigma, chance, limitChance) = (Pow(10, Uniform(-1.5, 0)), Uniform(0.05, 0.25), 0.05 * (1 + random.Next(6)));
        (cut, tilt) = (Uniform(0.2, 0.8), Uniform(0.5, 1.5));
    }

    public Shape Shape { get; }

    public Randomness Randomness { get; }

    public bool HasLimit { get; }

    public int CallsPerVariable { get; }

    public int Seed { get; }

    public bool HasPlateaus => Shape == Shape.Stepped || (Shape, variant) == (Shape.Flat, 0);

    public int Dimension => center.Length;

    /// <summary>The size of a unit of its own in the values that a call gives.</summary>
    public double Unit => Randomness == Randomness.Binary && !HasLimit ? 1 : unit;

    private double Limit => Randomness == Randomness.Binary ? limitChance : 1;

    public Solution Solve()
    {
        var search = new Search(new Box(Dimension, -4, 4), new()
        {
            Budget = CallsPerVariable * Dimension,
            Seed = Seed,
            Start = start,
            Outputs = HasLimit ? [new("load") { AtMost = Limit }] : [],
        });
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                var (x, draw) = (batch.Point(i), isSeeded ? new RandomKey(batch.Seed(i)) : new(random.NextInt64()));
                batch.Tell(i, Value(x, draw[0]), HasLimit ? [Load(x, draw[1])] : []);
            }
        }
        return search.Solution;
    }

    public double Mean(double[] x) => Randomness switch
    {
        Randomness.Binary when !HasLimit => ChanceOfLoss(x),
        Randomness.RareEvent => unit * (offset + Height(Own(x)) + 5 * ChanceOfEvent(x)),
        _ => unit * (offset + Height(Own(x))),
    };

    public bool IsFeasible(double[] x) => !HasLimit || MeanLoad(x) <= Limit;

    /// <summary>
    /// How much lower the mean is at a feasible point nearby, by a random local search; or else at the optimum that the
    /// problem was built with, if that is lower still.
    /// </summary>
    public double Error(double[] x, bool isLocal)
    {
        var optimum = FromOwn([HasLimit ? cut : 0, .. new double[Dimension - 1]]);
        var (best, search) = (x, new Random(Seed));
        if (!isLocal && Mean(optimum) < Mean(x))
            best = optimum;
        for (var k = 0; k < 400 * Dimension; k++)
        {
            var (length, own) = (0.02 * Pow(10, -3 * search.NextDouble()), Own(best));
            own[search.Next(Dimension)] += search.Next(2) == 0 ? length : -length;
            var next = FromOwn(own);
            if (next.All(entry => Abs(entry) <= 4) && IsFeasible(next) && Mean(next) < Mean(best))
                best = next;
        }
        return (Mean(x) - Mean(best)) / Unit;
    }

    public Marks Mark(Solution solution)
    {
        var (x, explanation, isExact) = (solution.X, solution.Explanation, Randomness == Randomness.Exact);
        var truth = new Truth(Mean, point => point.All(entry => Abs(entry) <= 4 + 1e-12), IsFeasible);
        var (variables, price) = (explanation.Variables, explanation.PriceOf(LimitKind.Output, 0));
        var error = variables[0].Importance is null ? (double?)null
            : truth.ImportanceError(x, reach: 0.8, variables.Select(each => each.Importance!.Value));
        return new(
            HasLimit ? [price is { } given ? Truth.IsPriceRight(given, Price(x), isExact) : null] : [],
            [.. variables.Select((each, i) =>
                each.Range is { } range ? truth.IsRangeRight(x, i, start, range, isExact) : (bool?)null)],
            Dimension > 1 ? [error is null ? null : error <= (isExact ? 0.1 : 0.25)] : []);
    }

    /// <summary>That of the limit, in the valley of a point.</summary>
    private double Price(double[] x)
    {
        var rest =
            Shape == Shape.ManyValleys || Randomness == Randomness.RareEvent ? Own(x)[1..] : new double[Dimension - 1];
        double[] at = FromOwn([cut, .. rest]), eased = FromOwn([cut - 1e-6, .. rest]);
        return (Mean(at) - Mean(eased)) / (MeanLoad(eased) - MeanLoad(at));
    }

    private static double[][] Identity(int n) => [.. Enumerable.Range(0, n).Select(i => Numbers.Axis(i, n))];

    private double Uniform(double from, double to) => double.Lerp(from, to, random.NextDouble());

    private double[] Vector(int n, double from, double to) =>
        [.. Enumerable.Range(0, n).Select(_ => Uniform(from, to))];

    private double[][] Rotation(int n)
    {
        var basis = new Factorization(n, n);
        while (!basis.IsFull)
            basis.TryAppend(Vector(n, -1, 1), leastDistance: 0.01);
        return [.. basis.Basis];
    }

    private double[] Own(double[] x) => Rows.Multiply(axes, [.. x.Zip(center, (a, b) => a - b)]);

    private double[] FromOwn(double[] z) => [.. Rows.Combine(axes, z).Zip(center, (a, b) => a + b)];

    private double Sum(double[] z, Func<double, double> term) => z.Zip(weights, (t, weight) => weight * term(t)).Sum();

    private double Height(double[] z) => (Shape, variant) switch
    {
        (Shape.Smooth, 0) or (Shape.BadlyScaled, 0) => Sum(z, t => t * t),
        (Shape.Smooth, 1) => Sum(z, t => Log(Cosh(2 * t)) / 2),
        (Shape.Smooth, _) => z[0] * z[0] + (z.Length > 1 ? 5 * Pow(z[1] - Pow(z[0] - Bend, 2) / 4, 2) : 0)
            + z.Skip(2).Sum(t => t * t + Pow(t, 4)),
        (Shape.Kinked, 0) => Sum(z, Abs),
        (Shape.Kinked, 1) => z.Zip(weights, (t, weight) => weight * Abs(t)).Max(),
        (Shape.Kinked, _) => Sqrt(Sum(z, Abs)) + z[0] * z[0],
        (Shape.Stepped, 0) => Floor(Sum(z, t => t * t)),
        (Shape.Stepped, 1) => Floor(20 * Sum(z, t => t * t)) / 20,
        (Shape.Stepped, _) => Pow(Round(2 * z[0]) / 2, 2) + z.Skip(1).Sum(t => t * t),
        (Shape.Flat, 0) => Min(Vec.Dot(z, z), 1.5 * z.Length),
        (Shape.Flat, 1) => z.Length * (1 - Exp(-Vec.Dot(z, z) / z.Length)),
        (Shape.Flat, _) => Sum(z, t => Pow(t, 4)),
        (Shape.BadlyScaled, 1) => z.Sum(t => (Exp(8 * t) - 1 - 8 * t) / 32),
        (Shape.BadlyScaled, _) => Sum(z, t => t * t) + Pow(Sum(z, t => t * t), 6),
        _ => z.Select((t, i) => t * t + (1 + variant) * (1 - Cos(4 * (i == 0 ? t - Bend : t)))).Sum(),
    };

    /// <summary>The first coordinate of the optimum.</summary>
    private double Bend => HasLimit ? cut : 0;

    private double ChanceOfLoss(double[] x) => 0.9 - 0.8 / (1 + Height(Own(x)) / Dimension);

    /// <summary>The event is likeliest at the origin, which it makes worse than some other points.</summary>
    private double ChanceOfEvent(double[] x) =>
        chance * Exp(-Pow(Vec.Distance(x, center), 2) / Dimension + tilt * Min(Own(x)[0], 0));

    private double MeanLoad(double[] x) => Exp(-tilt * (Own(x)[0] - cut)) is var load && Randomness == Randomness.Binary
        ? 1 / (1 + (1 / limitChance - 1) / Pow(load, 3))
        : load;

    private double Value(double[] x, RandomKey draw) => Randomness switch
    {
        Randomness.Normal => Mean(x) + unit * sigma * Draw.Normal(draw),
        Randomness.Skewed when variant == 0 => Mean(x) + unit * sigma * (-Log(draw.Uniform) - 1),
        Randomness.Skewed => Mean(x) + unit * sigma * (Exp(Draw.Normal(draw) - 0.5) - 1),
        Randomness.Binary when !HasLimit => draw.Uniform < ChanceOfLoss(x) ? 1 : 0,
        Randomness.RareEvent => unit * (offset + Height(Own(x)) + (draw.Uniform < ChanceOfEvent(x) ? 5 : 0)),
        _ => Mean(x),
    };

    /// <summary>Skewed and rare noise grow with the load, and so towards the limit.</summary>
    private double Load(double[] x, RandomKey draw) => Randomness switch
    {
        Randomness.Normal => MeanLoad(x) + 0.3 * sigma * Draw.Normal(draw),
        Randomness.Skewed => MeanLoad(x) * Exp(Sqrt(sigma) * Draw.Normal(draw) - sigma / 2),
        Randomness.Binary => draw.Uniform < MeanLoad(x) ? 1 : 0,
        Randomness.RareEvent => MeanLoad(x) * (draw.Uniform < chance ? 0.7 + 0.3 / chance : 0.7),
        _ => MeanLoad(x),
    };
}
