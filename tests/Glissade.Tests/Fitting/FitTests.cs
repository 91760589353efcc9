using static System.Math;
using static Glissade.Tests.Fitting.Line;

namespace Glissade.Tests.Fitting;

public sealed class FitTests
{
    [Fact]
    public void Straight_residuals_take_little_more_than_one_slope()
    {
        const int Count = 20;
        double[] Chain(ReadOnlySpan<double> x)
        {
            double[] y = [0, .. x];
            return [.. Enumerable.Range(0, Count).Select(i => (i + 1) * (y[i + 1] - y[i] - 0.02))];
        }

        Seeds.All(
            0, 1e-8, seed => Optimizer.Fit(Chain, new Box(Count, -1, 1), new() { Budget = 60, Seed = seed }).Value,
            count: 5);
    }

    [Fact]
    public void A_bent_valley_is_followed_in_a_few_dozen_calls() => Seeds.All(0, 1e-10, seed => Optimizer.Fit(
        x => [10 * (x[1] - x[0] * x[0]), 1 - x[0]], new Box(2, -3, 3),
        new() { Budget = 50, Seed = seed, Start = [-1.2, 1] }).Value);

    [Fact]
    public void The_absolute_loss_ignores_wild_observations() => Seeds.All(0, 1e-6, seed =>
    {
        double[] data = [.. Times.Select((t, i) => 3 * Exp(-t) + (i % 7 == 3 ? 5 : 0))];
        var options = new OptimizerOptions
        {
            Budget = 50,
            Seed = seed,
            Fit = new() { Loss = Loss.Absolute, Observed = data },
        };
        var x = Optimizer.Fit(x => Decay(x[0], x[1]), new Box(2, 0, 5), options).X;
        return Abs(x[0] - 3) + Abs(x[1] - 1);
    }, count: 8);

    /// <summary>The best quadratic misses t³ on [−1, 1] by Chebyshev's polynomial, whose height is 1/4.</summary>
    [Fact]
    public void The_largest_loss_finds_the_polynomial_of_Chebyshev()
    {
        double[] Misses(double[] x) =>
            [.. Enumerable.Range(-10, 21).Select(i => i / 10.0)
                .Select(t => x[0] + x[1] * t + x[2] * t * t - t * t * t)];

        var solution = Optimizer.Fit(
            x => Misses([.. x]), new Box(3, -2, 3), new() { Budget = 40, Fit = new() { Loss = Loss.Largest } });

        Assert.Equal(0.25, solution.Value, tolerance: 1e-6);
        Assert.Equal([null, null, null], solution.Fit!.StandardErrors);
    }

    /// <summary>The mean of the loss would be least at a third of the truth, where the noise is less.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Under_noise_it_is_the_mean_residuals_that_count(bool isSeeded)
    {
        var solutions = Seeds.Sample(seed =>
        {
            var own = new Random(seed);
            double[] Model(ReadOnlySpan<double> x, int scenario)
            {
                var (random, size) = (isSeeded ? new Random(scenario) : own, x[0]);
                return [.. Times.Select(
                    (_, i) => size - 1 + (i % 2 - 0.5) + size * Sqrt(24) * (random.NextDouble() - 0.5))];
            }
            return Optimizer.Fit(Model, new Box(1, 0, 4), new() { Budget = 400, Seed = seed });
        }, count: 12);

        Assert.InRange(solutions.Average(solution => solution.X[0]), 0.9, 1.1);
        Assert.InRange(solutions.Average(solution => solution.Value), 2.5, 7.5);
        Assert.DoesNotContain(solutions, solution => solution.Says("drift"));
    }

    [Fact]
    public void A_missing_observation_is_left_out_whatever_is_predicted_for_it()
    {
        var options = new OptimizerOptions { Budget = 100, Fit = new() { Observed = [double.NaN, .. Data] } };

        var solution = Optimizer.Fit(x => [double.NaN, .. Predictions(x[0], x[1])], Line.Box, options);

        Near(Errors(Scatter)[1], solution.Fit!.StandardErrors[1]);
        Assert.Equal(double.NaN, solution.Fit.Residuals[0]);
        Near(Intercept, solution.Fit.Predictions[1]);
    }

    [Theory]
    [InlineData(true, "the number of residuals changed from 20 to 19")]
    [InlineData(false, "residual 20 was NaN")]
    public void A_spoilt_vector_fails_its_call_alone(bool isShort, string reason)
    {
        var calls = 0;
        double[] Model(ReadOnlySpan<double> x) => ++calls % 5 > 0 ? Residuals(x[0], x[1])
            : isShort ? Residuals(x[0], x[1])[1..]
            : [.. Residuals(x[0], x[1])[1..], double.NaN];

        var solution = Optimizer.Fit(Model, Line.Box, new() { Budget = 150 });

        Assert.Equal((reason, calls / 5), (solution.LastFailure, solution.Failures));
        Near(Errors(Scatter)[1], solution.Fit!.StandardErrors[1]);
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused_with_its_cause()
    {
        static void Refused(string cause, OptimizerOptions options, int variables = 2) => Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => new Search(new Box(variables, 0, 1), options)).Message);
        var options = new OptimizerOptions { Budget = 10, Fit = new() };

        Refused("error of observation 2 is 0", options with { Fit = new() { Observed = [1, 2], Errors = [1, 0] } });
        Refused("Errors has 1 numbers", options with { Fit = new() { Observed = [1, 2], Errors = [1] } });
        Refused("fewer observations (1)", options with { Fit = new() { Observed = [1, double.NaN] } });
        Refused("at most 100 parameters", options, variables: 101);
        Refused("at most 100000 residuals", options with { Fit = new() { Observed = new double[100_001] } }, 100);
        Refused("Minimize in a fit", options with { Goal = Goal.Maximize });
        Refused("bundle has no model of residuals", options with { Method = new Bundle() });
        Assert.Throws<ArgumentException>(() => Optimizer.Minimize(x => x[0], Line.Box, options));
        Assert.Throws<ArgumentException>(() => Optimizer.Fit(_ => new double[1_000_001], Line.Box, options));
    }

    [Fact]
    public void Earlier_predictions_spare_the_first_slopes()
    {
        double[][] points = [[0, 0], [1, 0], [0, 1], [1, 1]];
        var options = new OptimizerOptions
        {
            Budget = 4,
            Noise = Noise.None,
            Fit = new() { Observed = Data },
            Earlier = [.. points.Select(x => new EarlierCall(x, double.NaN) { Residuals = Predictions(x[0], x[1]) })],
        };

        Near(Slope, Optimizer.Fit(x => Predictions(x[0], x[1]), Line.Box, options).X[1], share: 0.02);
    }

    [Fact]
    public async Task Threads_and_tasks_give_the_same_fit()
    {
        var options = new OptimizerOptions { Budget = 80, BatchWidth = 4, Fit = new() { Observed = Decay(3, 1) } };
        var alone = Optimizer.Fit(x => Decay(x[0], x[1]), new Box(2, 0, 5), options);

        Trial.Same(alone, Optimizer.Fit(x => Decay(x[0], x[1]), new Box(2, 0, 5), options with { Workers = 4 }));
        Trial.Same(alone, await Optimizer.FitAsync(
            (x, _, _, _) => Task.FromResult(Decay(x.Span[0], x.Span[1])), new Box(2, 0, 5), options));
        Near(3, alone.X[0]);
    }

    [Fact]
    public void A_journal_refuses_other_observations_and_one_that_is_damaged_keeps_its_residuals()
    {
        var (tape, options) = (new Tape(), new OptimizerOptions { Budget = 20, Fit = new() { Observed = Data } });
        Solution Run(OptimizerOptions with) => Optimizer.Fit(x => Predictions(x[0], x[1]), Line.Box, with);
        Run(options with { Journal = tape });

        var other = options with { Journal = tape, Fit = new() { Observed = Times } };
        Assert.Contains("observations", Assert.Throws<ArgumentException>(() => Run(other)).Message);
        var damaged = Tape.Of(tape.Lines.Where((_, i) => i != 1));
        var resumed = Run(options with { Journal = damaged, Budget = 100 });
        Assert.True(resumed.Says("Replay does not match"));
        Near(Errors(Scatter)[1], resumed.Fit!.StandardErrors[1]);
    }

    private static double[] Decay(double size, double rate) => [.. Times.Select(t => size * Exp(-rate * t))];
}
