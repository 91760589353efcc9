using Glissade.Numerics;

namespace Glissade.Tests;

public class GradientObjectiveTests
{
    [Fact]
    public void With_exact_gradients_both_methods_keep_their_published_rates()
    {
        // f = ‖x − c‖² on the simplex has L = 2 and D² = 2; the projection of c, (0.6, 0.4, 0), has f = 0.27.
        double[] c = [0.7, 0.5, -0.5];
        double Objective(ReadOnlySpan<double> x, int seed, Span<double> gradient)
        {
            Vec.Subtract(x, c, gradient);
            Vec.Scale(gradient, 2, gradient);
            return Vec.Dot(gradient, gradient) / 4;
        }
        (Method Method, Func<double, double> Bound)[] methods =
        [
            (new ZoScgs { Smoothness = 2, Batch = 1 }, k => 7.5 * 2 * 2 / ((k + 1) * (k + 2))),
            (new ZoScgs { Smoothness = 2, Batch = 1, PrintedInnerLoop = true }, k => 7.5 * 2 * 2 / ((k + 1) * (k + 2))),
            (new Zscg { Batch = 1 }, k => 2 * 2 * 2 / (k + 1)),
        ];
        foreach (var (method, bound) in methods)
        {
            var steps = new History();

            Optimizer.MinimizeWithGradient(Objective, new Simplex(3), new()
            {
                Budget = 202,
                Start = [0, 0, 1],
                Noise = Noise.None,
                Method = method,
                Progress = steps,
            });

            Assert.Equal(200, steps.Count);
            Assert.All(steps, step => Assert.InRange(
                Math.Pow(Vec.Distance(step.X, c), 2) - 0.27, -1e-12, bound(step.Iterations)));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stochastic_gradient_works_in_the_users_units_and_sign_on_any_number_of_workers(bool frankWolfe)
    {
        // The mean of −Σ (xᵢ / unitᵢ − ξᵢ)² is greatest at the mean of ξ, which is 0.25 and 0.75.
        double[] units = [1e-6, 1e6];
        var calls = 0;
        double Objective(ReadOnlySpan<double> x, int seed, Span<double> gradient)
        {
            Interlocked.Increment(ref calls);
            double first = x[0] / units[0] - seed % 2 * 0.5, second = x[1] / units[1] - 0.5 - seed / 2 % 2 * 0.5;
            gradient[0] -= 2 * first / units[0];
            gradient[1] -= 2 * second / units[1];
            return -first * first - second * second;
        }
        var (set, options) = (new Box([0, 0], units), new OptimizerOptions { Budget = 20_000, Goal = Goal.Maximize });
        options = frankWolfe ? options with { Method = new Zscg { Batch = BatchSize.Theory } } : options;

        var best = Optimizer.MinimizeWithGradient(Objective, set, options);

        Assert.Equal(calls, best.Evaluations);
        Assert.InRange(calls, 1, options.Budget);
        Assert.Equal(0.25, best.X[0] / units[0], 0.05);
        Assert.Equal(0.75, best.X[1] / units[1], 0.05);
        Assert.Equal(best.X, Optimizer.MinimizeWithGradient(Objective, set, options with { Workers = 7 }).X);
    }

    [Fact]
    public void A_gradient_that_is_not_finite_is_a_failed_call()
    {
        var calls = 0;

        var best = Optimizer.MinimizeWithGradient((x, _, gradient) =>
        {
            gradient[0] = ++calls % 7 == 0 ? double.NaN : 2 * (x[0] - 0.3);
            return (x[0] - 0.3) * (x[0] - 0.3);
        }, new Box(1, 0, 1), new() { Budget = 700 });

        Assert.Equal(calls / 7, best.Failures);
        Assert.Equal(0.3, best.X[0], 1e-3);
    }

    [Fact]
    public void A_method_that_would_ignore_the_gradient_is_refused() => Assert.Throws<ArgumentException>(
        "Method", () => Optimizer.MinimizeWithGradient(
            (_, _, _) => 0, new Box(1, 0, 1), new() { Budget = 9, Method = new Bundle() }));
}
