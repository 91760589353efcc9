using System.Diagnostics;
using Glissade.Numerics;

namespace Glissade.Benchmarks;

internal sealed class Defaults : IBenchmark
{
    private delegate double Function(ReadOnlySpan<double> x);

    public string Name => "defaults";

    public string Summary => "the default methods' own time a call, and their memory as the budget grows";

    public void Run(string[] arguments)
    {
        Console.WriteLine("method      d  set      objective  noise          calls  own µs a call");
        foreach (var noise in new[] { Noise.None, Noise.Seeded, Noise.Independent })
        {
            Time(new Adaptive(), new Box(100, -1, 1), nameof(Kinks), Kinks(100), noise, calls: 100_000);
            Time(new Adaptive(), new Simplex(100), nameof(Game), Game(100), noise, calls: 100_000);
        }
        foreach (var calls in new[] { 20_000, 100_000 })
        {
            Time(new Bundle(), new Box(200, -1, 1), nameof(Bowl), Bowl(200), Noise.None, calls);
            Time(new Bundle(), new Box(200, -1, 1), nameof(Kinks), Kinks(200), Noise.None, calls);
            Time(new Bundle(), new Simplex(200), nameof(Game), Game(200), Noise.None, calls);
        }

        foreach (var calls in new[] { 1000, 10_000, 100_000 })
        {
            foreach (var noise in new[] { Noise.Seeded, Noise.Independent })
                Time(new TrustRegion(), new Box(20, -1, 1), nameof(Bowl), Bowl(20), noise, calls);
        }
        Time(new TrustRegion(), new Box(20, -1, 1), nameof(Kinks), Kinks(20), Noise.None, calls: 1000);

        Console.WriteLine("\nmethod      d      calls  live kB");
        Weigh(new Adaptive(), dimension: 100, 10_000, 100_000, 1_000_000);
        Weigh(new Bundle(), dimension: 100, 30_000, 60_000, 120_000);
        Weigh(new TrustRegion(), dimension: 20, 10_000, 100_000);
    }

    /// <summary>The time of a run less that of its calls: the median of three, after one to warm up.</summary>
    private static void Time(Method method, ConvexSet set, string name, Function function, Noise noise, int calls)
    {
        var runs = Enumerable.Range(0, 4).Select(_ => Once()).Skip(1).Order().ToArray();
        Console.WriteLine(
            $"{method.Name,-9} {set.Dimension}  {set.GetType().Name,-8} {name,-10} {noise,-12} {runs[1].Calls,7} "
            + $"{runs[1].Microseconds,14:F1}");

        (double Microseconds, long Calls) Once()
        {
            var (random, inCalls, began) = (new Random(0), TimeSpan.Zero, Stopwatch.GetTimestamp());
            var run = Optimizer.Minimize(Objective, set, new() { Budget = calls, Method = method, Noise = noise });
            return ((Stopwatch.GetElapsedTime(began) - inCalls).TotalMicroseconds / run.Evaluations, run.Evaluations);

            double Objective(ReadOnlySpan<double> x, int seed)
            {
                var called = Stopwatch.GetTimestamp();
                var value = function(x) + noise switch
                {
                    Noise.Seeded => x[seed % x.Length] * (seed % 3 - 1),
                    Noise.Independent => 0.01 * random.NextDouble(),
                    _ => 0,
                };
                inCalls += Stopwatch.GetElapsedTime(called);
                return value;
            }
        }
    }

    private static void Weigh(Method method, int dimension, params int[] marks)
    {
        var (function, calls) = (Kinks(dimension), 0);
        var before = GC.GetTotalMemory(forceFullCollection: true);
        Optimizer.Minimize(Objective, new Box(dimension, -1, 1), new() { Budget = 2 * marks[^1], Method = method });

        double Objective(ReadOnlySpan<double> x)
        {
            if (marks.Contains(++calls))
            {
                var live = GC.GetTotalMemory(forceFullCollection: true) - before;
                Console.WriteLine($"{method.Name,-9} {dimension} {calls,10} {live / 1000,8}");
            }
            return function(x) + (method is TrustRegion ? new RandomKey(calls).Uniform : 0);
        }
    }

    /// <summary>Least squares, with many bounds met at the optimum.</summary>
    private static Function Bowl(int d) => Residuals(d, rows: 2 * d, (sum, residual) => sum + residual * residual);

    /// <summary>Least absolute deviations: as many kinks meet at the optimum as there are free variables.</summary>
    private static Function Kinks(int d) => Residuals(d, rows: 2 * d, (sum, residual) => sum + Math.Abs(residual));

    /// <summary>The worst of many linear losses.</summary>
    private static Function Game(int d) =>
        Residuals(d, rows: d / 2, Math.Max, first: double.NegativeInfinity, shift: 0);

    private static Function Residuals(
        int d, int rows, Func<double, double, double> fold, double first = 0, double shift = 10)
    {
        var (matrix, targets) = (new double[rows * d], new double[rows]);
        new RandomKey(1).FillGaussian(matrix);
        new RandomKey(2).FillGaussian(targets);
        return x =>
        {
            var value = first;
            for (var i = 0; i < rows; i++)
                value = fold(value, Vec.Dot(matrix.AsSpan(i * d, d), x) - shift * targets[i]);
            return value;
        };
    }
}
