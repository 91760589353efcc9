using System.Globalization;
using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

/// <summary>Objectives that are infinitely steep on the edge of the set, or tiny beside it.</summary>
public class SteepTests
{
    [Theory]
    [InlineData("roots", false)]
    [InlineData("roots", true)]
    [InlineData("entropy", true)]
    [InlineData("logarithms", true)]
    public void An_infinite_slope_on_the_edge_does_not_hold_the_bundle_up(string name, bool fromVertex)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var (objective, optimum) = Shares(name, new(seed));
            double[]? start = fromVertex ? [1, .. new double[19]] : null;

            var best = Optimizer.Minimize(
                x => objective([.. x]), new Simplex(20), new() { Budget = 3000, Seed = seed, Start = start });

            Assert.InRange(best.Value - optimum, -1e-12, 1e-7 * Math.Abs(optimum));
            Assert.True(best.Gap >= best.Value - optimum);
        }
    }

    [Theory]
    [InlineData("quartic", 1e9)]
    [InlineData("hyperbola", 1e9)]
    [InlineData("exponential", 1e4)]
    public void A_vast_box_does_not_hide_an_optimum_near_the_start(string name, double size)
    {
        double Loss(double miss) => name switch
        {
            "quartic" => Math.Pow(miss, 4) + miss * miss,
            "hyperbola" => Math.Sqrt(1 + miss * miss) - 1,
            _ => Math.Exp(miss) - miss - 1,
        };

        for (var seed = 0; seed < 10; seed++)
        {
            var target = new Random(seed).Vector(3, 1, 2);

            var best = Optimizer.Minimize(
                x => x.ToArray().Plus(-1, target).Sum(Loss), new Box(3, 0, size),
                new() { Budget = 2000, Seed = seed, Start = [0, 0, 0] });

            Assert.InRange(best.Value, -1e-12, 1e-6);
        }
    }

    [Theory]
    [InlineData(2, 1e9, "R")]
    [InlineData(4, 1e4, "R")]
    [InlineData(2, 1e4, "G8")]
    public void The_values_at_a_far_start_do_not_set_the_accuracy(int power, double size, string format)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var target = new Random(seed).Vector(2, 1, 2);
            double Objective(double[] x) => 1 + x.Plus(-1, target).Sum(miss => miss * miss + Math.Pow(miss, power));

            var best = new Guard(new Box(2, 0, size), x => Printed(Objective(x), format))
                .Minimize(new() { Budget = 2000, Seed = seed });

            Assert.InRange(Vec.Distance(best.X, target), 0, 1e-3);
            Assert.DoesNotContain(best.Notes, note => note.Contains("not convex", StringComparison.Ordinal));
        }
    }

    private static double Printed(double value, string format) =>
        double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>An objective over 20 shares with uneven weights, and its optimum by Lagrange's method.</summary>
    private static (Func<double[], double> Objective, double Optimum) Shares(string name, Random random)
    {
        double[] w = [.. Enumerable.Range(0, 20).Select(_ => Math.Exp(random.Gaussian()))];
        Func<double[], double> Sum(Func<double, double, double> term) => x => x.Zip(w, term).Sum();
        return name switch
        {
            "roots" => (Sum((x, weight) => -weight * Math.Sqrt(x)), -Vec.Norm(w)),
            "entropy" => (Sum((x, weight) => x > 0 ? x * Math.Log(x / weight) : 0), -Math.Log(w.Sum())),
            _ => (Sum((x, weight) => -weight * Math.Log(x)), w.Sum(weight => weight * Math.Log(w.Sum() / weight))),
        };
    }
}
