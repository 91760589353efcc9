using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Claims;

public sealed class FeasibilityTests
{
    [Fact]
    public void A_skewed_limit_that_grows_steep_is_met_only_where_its_mean_is()
    {
        static double Waiting(ReadOnlySpan<double> x) => 1 / Max(x[0] - 4, 0.01) + 1 / Max(x[1] - 6, 0.01);
        var runs = Seeds.Sample(count: 100, run: seed => Optimizer.MinimizeWithOutputs(
            (x, scenario, outputs) =>
            {
                outputs[0] = Waiting(x) * Exp(Draw.Normal(scenario) - 0.5);
                return x[0] + x[1];
            },
            new Box(2, 3, 15),
            new() { Budget = 150, Seed = seed, Start = [12, 12], Outputs = [new("wait") { AtMost = 2 }] }));

        Assert.InRange(runs.Count(run => run.Feasible && Waiting(run.X) > 2), 0, 3);
        Assert.InRange(runs.Count(run => run.Feasible), 51, 100);
        // The optimum is 12, and the start 24.
        Assert.InRange(Statistics.Median(runs.Select(run => run.Value)), 12, 16);
    }

    [Fact]
    public void A_limit_on_a_chance_is_found_to_be_noisy_and_is_met()
    {
        var runs = Seeds.Sample(count: 20, run: seed => Optimizer.MinimizeWithOutputs(
            (x, scenario, outputs) =>
            {
                outputs[0] = x.ToArray().Index()
                    .Any(stock => 100 + 20 * Draw.Normal(scenario, stock.Index) > stock.Item) ? 1 : 0;
                return x[0] + x[1] + x[2];
            },
            new Box(3, 0, 300),
            new() { Budget = 5000, Seed = seed, Start = [250, 250, 250], Outputs = [new("short") { AtMost = 0.05 }] }));
        static double Chance(double[] x) =>
            1 - x.Aggregate(1.0, (all, stock) => all * Draw.NormalBelow((stock - 100) / 20));

        Assert.All(runs, run => Assert.Equal(Noise.Seeded, run.Noise));
        Assert.InRange(runs.Count(run => run.Feasible && Chance(run.X) > 0.05), 0, 1);
        Assert.InRange(runs.Count(run => run.Feasible), 16, 20);
        Assert.InRange(Statistics.Median(runs.Select(run => run.Value)), 427, 450);
    }

    [Theory]
    [InlineData(1e-9, 4)]
    [InlineData(1e-9, 0)]
    [InlineData(1e9, 0)]
    public void An_equality_is_met_on_its_own_scale(double unit, double level) => Assert.All(
        Seeds.Sample(count: 10, run: seed => Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                outputs[0] = unit * (Vec.Dot(x, x) - 4 + level);
                return Pow(Vec.Distance(x, [3, 4, 0]), 2);
            },
            new Box(3, -5, 5),
            new()
            {
                Budget = 1500,
                Seed = seed,
                Start = [1, 1, 1],
                Outputs = [new("size") { AtLeast = unit * level, AtMost = unit * level }],
            })),
        run =>
        {
            Assert.True(run.Feasible);
            Assert.Equal(9, run.Value, 1e-3);
        });

    [Theory]
    [InlineData(null, Feasibility.Broken)]
    [InlineData(0.1, Feasibility.Broken)]
    [InlineData(0.3, Feasibility.Met)]
    public void A_tolerance_says_by_how_much_a_limit_may_be_missed(double? tolerance, Feasibility expected)
    {
        var run = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) => (outputs[0] = 1.2 + x[0] * x[0]) + x[1], new Box(2, -1, 1),
            new() { Budget = 200, Outputs = [new("load") { AtMost = 1, Tolerance = tolerance }] });
        Assert.Equal(expected, run.Feasibility);
    }

    [Theory]
    [InlineData(0.0, Feasibility.Met)]
    [InlineData(1.0, Feasibility.Unproven)]
    [InlineData(2.0, Feasibility.Broken)]
    public void A_noisy_output_that_no_variable_moves_is_judged_by_its_interval(double mean, Feasibility expected)
    {
        var runs = Seeds.Sample(count: 60, run: seed => Optimizer.MinimizeWithOutputs(
            (x, scenario, outputs) =>
            {
                outputs[0] = mean + 0.2 * Draw.Normal(scenario);
                return x[0] * x[0];
            },
            new Box(1, -1, 1), new() { Budget = 200, Seed = seed, Outputs = [new("load") { AtMost = 1 }] }));
        Assert.InRange(runs.Count(run => run.Feasibility == expected), 50, 60);
    }

    [Fact]
    public void A_noisy_equality_is_met_within_its_tolerance()
    {
        var runs = Seeds.Sample(count: 20, run: seed => Optimizer.MinimizeWithOutputs(
            (x, scenario, outputs) =>
            {
                outputs[0] = x[0] + x[1] + 0.1 * Draw.Normal(scenario);
                return Vec.Dot(x, x);
            },
            new Box(2, -2, 2),
            new() { Budget = 600, Seed = seed, Outputs = [new("sum") { AtLeast = 1, AtMost = 1, Tolerance = 0.1 }] }));
        Assert.InRange(runs.Count(run => run.Feasible && Abs(run.X.Sum() - 1) <= 0.1), 17, 20);
    }

    [Fact]
    public void A_flag_that_must_be_zero_is_met_though_the_value_is_noisy() => Seeds.Most(0, seed =>
        Optimizer.MinimizeWithOutputs(
            (x, scenario, outputs) =>
            {
                outputs[0] = x[0] > 0.6 ? 1 : 0;
                return x[0] * x[0] + 0.1 * Draw.Normal(scenario);
            },
            new Box(1, -1, 1), new() { Budget = 200, Seed = seed, Outputs = [new("clash") { AtMost = 0 }] })
            .Feasible ? 0 : 1);

    [Fact]
    public void A_chance_that_no_call_has_shown_is_unproven_until_there_are_enough()
    {
        Feasibility With(int budget, Noise noise = Noise.Auto) => Optimizer.MinimizeWithOutputs(
            (x, _, outputs) => (outputs[0] = 0) + Pow(x[0] - 0.3, 2), new Box(1, -1, 1),
            new() { Budget = budget, Noise = noise, Outputs = [new("fault") { AtMost = 0.01 }] }).Feasibility;
        Assert.Equal(
            [Feasibility.Unproven, Feasibility.Met, Feasibility.Met], [With(100), With(2000), With(100, Noise.None)]);
    }
}
