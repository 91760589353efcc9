using System.Diagnostics;

namespace Glissade.Benchmarks;

internal sealed class ChoiceCost : IBenchmark
{
    private const int Numbers = 10, Choices = 20, Options = 10;

    public string Name => "choice-cost";

    public string Summary => "the time a call with 20 choices of 10 options beside 10 numbers, as the budget grows";

    public void Run(string[] arguments)
    {
        Time(budget: 200, deviation: 0);
        Console.WriteLine("noise   calls  ms a call  error left");
        foreach (var deviation in (double[])[0, 0.1])
        {
            foreach (var budget in (int[])[500, 2000, 8000])
            {
                var (milliseconds, left) = Time(budget, deviation);
                Console.WriteLine($"{deviation,5} {budget,7} {milliseconds,10:F1} {left,11:G2}");
            }
        }
    }

    /// <summary>Each option has a price, and moves the best place of one number. The objective takes no time.</summary>
    private static (double Milliseconds, double Left) Time(int budget, double deviation)
    {
        var random = new Random(1);
        double[] Draws() => [.. Enumerable.Range(0, Options).Select(_ => random.NextDouble())];
        var effects = Enumerable.Range(0, Choices).Select(_ => (Prices: Draws(), Shifts: Draws())).ToArray();
        double Cost(ReadOnlySpan<double> x)
        {
            var (total, misses) = (0.0, x[..Numbers].ToArray());
            foreach (var (c, (prices, shifts)) in effects.Index())
            {
                total += prices[(int)x[Numbers + c]] - prices.Min();
                misses[c % Numbers] -= shifts[(int)x[Numbers + c]] / 2;
            }
            return total + misses.Sum(miss => miss * miss);
        }

        var set = new ProductSet(new Box(Numbers, 0, 1), new Box(Choices, 0, Options - 1));
        var options =
            new OptimizerOptions { Budget = budget, ChoiceVariables = [.. Enumerable.Range(Numbers, Choices)] };
        var began = Stopwatch.GetTimestamp();
        var best = Optimizer.Minimize(x => Cost(x) + deviation * Math.Sqrt(12) * random.NextDouble(), set, options);
        var milliseconds = Stopwatch.GetElapsedTime(began).TotalMilliseconds / best.Evaluations;
        return (milliseconds, Cost(best.X) / (Cost(best.X) + best.Improvement!.Value));
    }
}
