using System.Diagnostics;

namespace Glissade.Benchmarks;

internal sealed class FitCost : IBenchmark
{
    private const int Parameters = 50, Budget = 1000;

    public string Name => "fit-cost";

    public string Summary => "the time a call and the peak memory of fits of 50 parameters to many residuals";

    /// <summary>The peak memory is that of the process, so the larger fit comes last.</summary>
    public void Run(string[] arguments)
    {
        (int Residuals, Loss Loss)[] rows =
            [(10_000, Loss.Squared), (10_000, Loss.Largest), (10_000, Loss.Absolute), (100_000, Loss.Squared)];
        Time(residuals: 1000, Loss.Squared);
        double? first = null;
        Console.WriteLine("residuals  loss      calls  ms a call  times the first  peak MB");
        foreach (var (residuals, loss) in rows)
        {
            var (calls, milliseconds) = Time(residuals, loss);
            using var process = Process.GetCurrentProcess();
            Console.WriteLine($"{residuals,9}  {loss,-8} {calls,6} {milliseconds,10:F1} "
                + $"{milliseconds / (first ??= milliseconds),16:F1} {process.PeakWorkingSet64 / 1e6,8:F0}");
        }
    }

    /// <summary>The model's own time is left out.</summary>
    private static (long Calls, double Milliseconds) Time(int residuals, Loss loss)
    {
        var (random, values, model) = (new Random(1), new double[residuals], new Stopwatch());
        double[] weights = [.. values.Select(_ => 4 * random.NextDouble() - 2)];
        double[] Predict(ReadOnlySpan<double> x)
        {
            model.Start();
            for (var j = 0; j < residuals; j++)
            {
                var sum = weights[j] * x[j % Parameters] + 0.7 * x[(7 * j / 3 + 1) % Parameters];
                values[j] = sum + 0.3 * sum * sum;
            }
            model.Stop();
            return values;
        }
        double[] truth = [.. Enumerable.Range(0, Parameters).Select(i => Math.Sin(i) / 2)];
        double[] observed = [.. Predict(truth).Select(value => value + 0.03 * (random.NextDouble() - 0.5))];

        var began = Stopwatch.GetTimestamp();
        var options = new OptimizerOptions { Budget = Budget, Fit = new() { Loss = loss, Observed = observed } };
        var calls = Optimizer.Fit(Predict, new Box(Parameters, -2, 2), options).Evaluations;
        return (calls, (Stopwatch.GetElapsedTime(began) - model.Elapsed).TotalMilliseconds / calls);
    }
}
