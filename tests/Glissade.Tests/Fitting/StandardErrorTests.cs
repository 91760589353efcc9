using System.Globalization;
using static System.Math;
using static Glissade.Tests.Fitting.Line;

namespace Glissade.Tests.Fitting;

public sealed class StandardErrorTests
{
    private static readonly OptimizerOptions Options = new() { Budget = 150 };

    [Fact]
    public void A_line_has_the_errors_and_the_correlation_of_the_textbook()
    {
        var fit = Optimizer.Fit(x => Residuals(x[0], x[1]), Line.Box, Options).Fit!;

        Near(Errors(Scatter)[0], fit.StandardErrors[0]);
        Near(Errors(Scatter)[1], fit.StandardErrors[1]);
        Near(-MeanTime / Sqrt(Times.Average(t => t * t)), fit.Correlation![0][1]);
        Assert.Equal(18, fit.DegreesOfFreedom);
    }

    [Theory]
    [InlineData(0.07, false)]
    [InlineData(0.01, true)]
    public void Given_errors_take_the_place_of_the_scatter_and_are_doubted_if_too_small(double error, bool isDoubted)
    {
        var solution = Optimizer.Fit(x => Predictions(x[0], x[1]), Line.Box, Options with
        {
            Fit = new() { Observed = Data, Errors = [.. Data.Select(_ => error)] },
        });

        Near(Errors(error)[1], solution.Fit!.StandardErrors[1]);
        Assert.Equal(isDoubted, solution.Says("times as large as their given errors"));
    }

    /// <summary>The data and the certified values of DanWood, in NIST's Statistical Reference Datasets.</summary>
    [Fact]
    public void A_power_law_has_its_certified_errors()
    {
        double[] heat = [1.309, 1.471, 1.490, 1.565, 1.611, 1.680], light = [2.138, 3.421, 3.597, 4.340, 4.882, 5.660];
        double[] Model(double factor, double power) => [.. heat.Select(t => factor * Pow(t, power))];
        foreach (var logs in new int[][] { [], [0, 1] })
        {
            var options = Options with { Start = [1, 5], LogVariables = logs, Fit = new() { Observed = light } };
            var solution = Optimizer.Fit(x => Model(x[0], x[1]), new Box(2, 0.01, double.PositiveInfinity), options);

            Near(4.3173084083e-3, solution.Value, share: 1e-6);
            Near(1.8281973860e-2, solution.Fit!.StandardErrors[0]);
            Near(5.1726610913e-2, solution.Fit.StandardErrors[1]);
        }
    }

    [Fact]
    public void Predictions_of_five_digits_are_enough()
    {
        static double Printed(double y) =>
            double.Parse(y.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        var options = Options with { Fit = new() { Observed = Data } };

        var fit = Optimizer.Fit(x => [.. Predictions(x[0], x[1]).Select(Printed)], Line.Box, options).Fit!;

        Near(Errors(Scatter)[0], fit.StandardErrors[0], share: 0.05);
    }

    [Theory]
    [InlineData("bound")]
    [InlineData("limit")]
    [InlineData("whole")]
    public void A_held_slope_has_no_error_and_leaves_that_of_a_mean(string holder)
    {
        var (held, options) = holder switch
        {
            "limit" => (1.9, Options with { Outputs = [new("cube") { AtMost = Pow(1.9, 3) }] }),
            "whole" => (2, Options with { IntegerVariables = [1] }),
            _ => (1.9, Options),
        };
        double[] Model(ReadOnlySpan<double> x, int seed, Span<double> outputs)
        {
            outputs.Fill(Pow(x[1], 3));
            return Residuals(x[0], x[1]);
        }

        var solution = Optimizer.FitWithOutputs(Model, new Box([-10, 0], [10, holder == "bound" ? held : 5]), options);

        var scatter = ScatterAt(Data.Average() - held * MeanTime, held, parameters: 1);
        Near(scatter / Sqrt(Times.Length), solution.Fit!.StandardErrors[0]);
        Assert.Null(solution.Fit.StandardErrors[1]);
        Assert.Null(solution.Fit.Correlation![0][1]);
        Assert.True(solution.Says("have no standard error: variable 2."));
    }

    [Fact]
    public void A_bound_that_other_data_might_not_reach_holds_nothing()
    {
        var set = new Box([-10, 0], [10, Slope - Errors(Scatter)[1] / 2]);

        var solution = Optimizer.Fit(x => Residuals(x[0], x[1]), set, Options);

        Assert.Equal(set.Upper[1], solution.X[1]);
        Near(Errors(Scatter)[0], solution.Fit!.StandardErrors[0], share: 0.02);
    }

    [Fact]
    public void Shares_that_sum_to_one_have_one_error_and_opposite_estimates()
    {
        var solution = Optimizer.Fit(x => Residuals(3 * x[0], 3 * x[1]), new Simplex(2), Options);

        var error = Sqrt(solution.Value / (Times.Length - 1) / Times.Sum(t => Pow(3 - 3 * t, 2)));
        Assert.All(solution.Fit!.StandardErrors, each => Near(error, each));
        Near(-1, solution.Fit.Correlation![0][1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Factors_of_a_product_are_named_and_the_rest_keep_their_errors(double noise)
    {
        foreach (var seed in Enumerable.Range(0, 6))
        {
            var random = new Random(seed);
            double[] Model(ReadOnlySpan<double> x) =>
                [.. Residuals(x[0], x[1] * x[2]).Select(r => r + noise * (random.NextDouble() - 0.5))];

            var solution = Optimizer.Fit(Model, new Box(4, 0, 4), new() { Budget = 250, Seed = seed });

            Assert.Equal([1, 2, 3], solution.Fit!.Undetermined);
            Assert.All(solution.Fit.StandardErrors.Skip(1), error => Assert.Null(error));
            Near(Errors(Scatter)[0], solution.Fit.StandardErrors[0], share: 0.1);
            Assert.True(solution.Says("no standard error: variable 2, variable 3, variable 4."));
        }
    }

    [Fact]
    public void A_level_valley_that_ends_on_a_bound_gives_no_error_either()
    {
        var options = Options with { Start = [Intercept, 1, Slope] };

        var solution = Optimizer.Fit(x => Residuals(x[0], x[1] * x[2]), new Box([0, 1, 0], [4, 4, 4]), options);

        Assert.Equal([1, 2], solution.Fit!.Undetermined);
    }

    [Fact]
    public void Too_few_residuals_are_said_to_be_so()
    {
        var solution = Optimizer.Fit(x => [x[0] + x[1] - 1], Line.Box, Options);

        Assert.Equal([null, null], solution.Fit!.StandardErrors);
        Assert.True(solution.Says("fewer residuals (1) than parameters (2)"));
    }

    [Fact]
    public void A_run_too_short_to_measure_slopes_says_so()
    {
        var solution = Optimizer.Fit(x => Residuals(x[0], x[1]), Line.Box, new() { Budget = 10 });

        Assert.Null(solution.Fit!.Correlation);
        Assert.True(solution.Says("A larger budget"));
    }

    [Fact]
    public void An_answer_short_of_the_optimum_has_none()
    {
        var solution = Optimizer.Fit(x => Residuals(x[0], x[1]), Line.Box, Options with { Target = 1e4 });

        Assert.Null(solution.Fit!.Correlation);
        Assert.True(solution.Says("can still improve"));
    }

    /// <summary>Of 100 intervals that each miss once in 20, more than 12 do so once in 700 trials.</summary>
    [Theory]
    [InlineData(Noise.None, 0)]
    [InlineData(Noise.Seeded, 4)]
    [InlineData(Noise.Independent, 4)]
    public void Intervals_cover_the_truth_though_the_model_is_noisier_than_the_data(Noise noise, double size)
    {
        var covers = Seeds.Sample(draw => SimulatedFit.All[0].Covers(draw, noise, size, calls: 30)[draw % 3], 100);

        Assert.InRange(covers.Count(each => each is null), 0, 10);
        Assert.InRange(covers.Count(each => each == false), 0, 12);
    }
}
