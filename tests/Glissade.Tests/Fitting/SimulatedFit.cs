using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Fitting;

/// <summary>A model with known parameters, from which any number of data sets can be drawn.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Model">The prediction at a share of the way through the observations.</param>
/// <param name="Set">The parameters that are allowed.</param>
/// <param name="Truth">Those behind the data.</param>
/// <param name="Error">The deviation of an observation.</param>
internal sealed record SimulatedFit(
    string Name, Func<double[], double, double> Model, ConvexSet Set, double[] Truth, double Error)
{
    private const int Observations = 40;

    // Of a normal variable, 95% lies within so many standard errors.
    private const double IntervalErrors = 1.96;

    public static SimulatedFit[] All { get; } =
    [
        new("decay", (x, t) => x[0] * Exp(-6 * x[1] * t) + x[2], new Box([0, 0, -2], [10, 5, 2]), [3, 0.8, 0.3], 0.05),
        new("ringing", (x, t) => x[0] * Exp(-6 * x[1] * t) * Cos(6 * x[2] * t + x[3]),
            new Box([0, 0, 2, -1], [5, 2, 3.5, 2]), [2, 0.4, 3, 0.7], 0.05),
        new("dose, in logarithms", (x, t) => x[0] + x[1] / (1 + Pow(x[2] / Pow(10, 6 * t - 3), x[3])),
            new Box([0.01, 0.1, 0.001, 0.2], [10, 100, 100, 5]), [0.5, 8, 0.7, 1.4], 0.1) { Logs = [0, 1, 2, 3] },
        new("mixture", Mixture, new Simplex(4), [0.4, 0.3, 0.2, 0.1], 0.01),
        new("mixture, with a trace", Mixture, new Simplex(4), [0.5, 0.3, 0.197, 0.003], 0.01),
    ];

    public int[] Logs { get; init; } = [];

    /// <summary>For each parameter, whether its 95% interval covers the truth. Null if it has none.</summary>
    /// <param name="draw">The data set.</param>
    /// <param name="noise">The model's own.</param>
    /// <param name="size">That noise, as a multiple of the data's error.</param>
    /// <param name="calls">The budget, for each parameter.</param>
    public bool?[] Covers(int draw, Noise noise, double size, int calls)
    {
        var (random, made) = (new RandomKey(draw), 0);
        double[] Predictions(double[] x, RandomKey errors, double error)
        {
            var values = new double[Observations];
            errors.FillGaussian(values);
            return [.. values.Select((normal, i) => Model(x, i / (Observations - 1.0)) + error * normal)];
        }

        // A scenario's noise has to depend on the point, or differences within it would be exact.
        double[] Call(ReadOnlySpan<double> x, int seed) => noise switch
        {
            Noise.Seeded => Predictions([.. x], new(seed), size * Error * Sqrt(x[0] / Truth[0])),
            _ => Predictions([.. x], random[++made], size * Error),
        };
        var solution = Optimizer.Fit(Call, Set, new()
        {
            Budget = calls * Truth.Length,
            Seed = draw,
            LogVariables = Logs,
            Fit = new() { Observed = Predictions(Truth, random[0], Error) },
        });
        bool? Covers(double? error, int i) =>
            error is { } known ? Abs(solution.X[i] - Truth[i]) <= IntervalErrors * known : null;
        return [.. solution.Fit!.StandardErrors.Select(Covers)];
    }

    private static double Mixture(double[] x, double t) =>
        Sqrt(x.Select((share, k) => share * (1.2 + Sin(11 * (k + 1) * t))).Sum());
}
