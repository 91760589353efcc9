using Glissade.Numerics;
using Glissade.Tests;

namespace Glissade.Benchmarks;

/// <summary>An objective over [−2, 2]ⁿ whose least mean is 0, and which 50 calls a variable do not solve.</summary>
/// <param name="Name">For the table.</param>
/// <param name="Dimension">The number of variables.</param>
/// <param name="Error">The mean at a point.</param>
/// <param name="Call">One call, at a point and with a seed.</param>
internal sealed record BusyProblem(
    string Name, int Dimension, Func<double[], double> Error, Func<double[], int, double> Call)
{
    public static readonly string[] Names = ["valley", "kinked", "seeded", "noisy"];

    public Box Set => new(Dimension, -2, 2);

    /// <summary>Each seed has an optimum of its own, and other axes.</summary>
    public static BusyProblem Of(string name, int n, int seed)
    {
        var random = new Random(1000 + seed);
        double[] optimum = [.. Enumerable.Range(0, n).Select(_ => 2 * random.NextDouble() - 1)];
        var axes = new Factorization(n, n);
        while (!axes.IsFull)
            axes.TryAppend([.. optimum.Select(_ => SimulatedWorkers.Gaussian(random))], leastDistance: 1e-6);
        double[][] rows = [.. axes.Basis];

        // The weights of the axes span a factor of 10.
        double[] Turned(double[] x) => [.. rows.Select(
            (row, i) => Math.Pow(10, (double)i / (n - 1) - 0.5) * (Vec.Dot(row, x) - Vec.Dot(row, optimum)))];
        double Bowl(double[] x) => Turned(x).Sum(z => z * z) / n;
        double Kinked(double[] x) => Turned(x).Sum(Math.Abs) / n;
        double Valley(double[] x) => Enumerable.Range(1, n - 1).Sum(i => Rosenbrock(
            1 + (x[i - 1] - optimum[i - 1]) / 1.5, 1 + (x[i] - optimum[i]) / 1.5));
        double Scenario(double[] x, int scenario)
        {
            var draw = new Random(scenario);
            return Turned(x).Sum(z => Math.Pow(z + 0.3 * SimulatedWorkers.Gaussian(draw), 2) - 0.09) / n;
        }
        double Noisy(double[] x)
        {
            lock (random)
                return Bowl(x) + 0.03 * SimulatedWorkers.Gaussian(random);
        }

        return name switch
        {
            "valley" => new(name, n, Valley, (x, _) => Valley(x)),
            "kinked" => new(name, n, Kinked, (x, _) => Kinked(x)),
            "seeded" => new(name, n, Bowl, Scenario),
            _ => new(name, n, Bowl, (x, _) => Noisy(x)),
        };
    }

    private static double Rosenbrock(double a, double b) => 100 * Math.Pow(b - a * a, 2) + Math.Pow(1 - a, 2);
}
