using Glissade.Numerics;

namespace Glissade.Tests;

/// <summary>The default methods on objectives that fail.</summary>
public class FailureTests
{
    private static readonly Box Cube = new(6, -1, 1);

    [Theory]
    [InlineData("bundle", 1e-6)]
    [InlineData("auto", 1e-6)]
    [InlineData("adaptive", 1e-2)]
    public void It_slides_along_a_failing_region_to_the_best_point_of_its_edge(string method, double error)
    {
        double[] target = [0.9, 0.1, 0.5, -0.4, 0.7, 0.2], normal = [0.5, 0.5, 0.5, 0, 0, -0.5];
        var optimum = Math.Pow(Vec.Dot(normal, target) - 0.2, 2);

        for (var seed = 0; seed < 10; seed++)
        {
            var best = Optimizer.Minimize(
                x => Vec.Dot(normal, x) > 0.2 ? double.NaN : Math.Pow(Vec.Distance(x, target), 2),
                Cube, Trial.Options(method, budget: 3000) with { Seed = seed });

            // Where the way from the start to the target meets the edge, the value is 0.64 above the optimum.
            Assert.InRange(best.Value - optimum, -1e-12, error);
        }
    }

    [Theory]
    [InlineData("bundle", 1e-6)]
    [InlineData("auto", 1e-6)]
    [InlineData("adaptive", 1e-2)]
    public void A_huge_value_that_recurs_marks_a_region_as_a_failure_does(string method, double error) =>
        Seeds.Most(error, seed =>
    {
        double[] target = [0.9, 0.1, 0.5, -0.4, 0.7, 0.2], normal = [0.5, 0.5, 0.5, 0, 0, -0.5];

        var best = Optimizer.Minimize(
            x => Vec.Dot(normal, x) > 0.2 ? 1e9 : Math.Pow(Vec.Distance(x, target), 2),
            Cube, Trial.Options(method, budget: 3000) with { Seed = seed });

        Assert.Equal(0, best.Failures);
        return best.Value - Math.Pow(Vec.Dot(normal, target) - 0.2, 2);
    });

    [Fact]
    public void A_huge_value_that_comes_by_chance_cuts_nothing_from_the_set() => Seeds.Most(0.1, seed =>
    {
        var noise = new Random(seed);
        double[] target = [0.9, 0.1, 0.5, -0.4, 0.7, 0.2];

        var best = Optimizer.Minimize(
            x => noise.Next(20) == 0 ? 1e9 : Math.Pow(Vec.Distance(x, target), 2) + 0.01 * noise.Gaussian(),
            Cube, new() { Budget = 1000, Seed = seed });

        return Vec.Distance(best.X, target);
    });

    [Fact]
    public void A_short_run_beside_a_failing_region_spends_most_calls_where_the_objective_answers() =>
        Seeds.Most(0.6, seed =>
    {
        // The ball that answers is under a thousandth of the cube, so calls at random would nearly all fail.
        var best = Optimizer.Minimize(
            x => Vec.Norm(x) > 0.45 ? double.NaN : Math.Pow(Vec.Distance(x, [0.3, 0.3, -0.3, 0.3, 0, 0]), 2),
            Cube, new() { Budget = 60, Seed = seed });

        return (double)best.Failures / best.Evaluations;
    });

    [Theory]
    [InlineData(0, 60)]
    [InlineData(0.02, 300)]
    public void First_steps_that_all_fail_are_shortened(double sigma, int budget) => Seeds.Most(0.25, seed =>
    {
        // The target is 0.6 from the start, so the least value within 0.25 of that is 0.35².
        static double Bowl(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x, [0.3, 0.3, -0.3, 0.3, 0, 0]), 2);
        var noise = new Random(seed);

        var best = Optimizer.Minimize(
            x => Vec.Norm(x) > 0.25 ? double.NaN : Bowl(x) + sigma * noise.Gaussian(),
            Cube, new() { Budget = budget, Seed = seed });

        return (Bowl(best.X) - 0.35 * 0.35) / (0.6 * 0.6 - 0.35 * 0.35);
    });

    [Fact]
    public void A_failed_probe_outside_the_set_never_becomes_the_answer() => Seeds.All(-1 - 1e-12, 0, seed =>
    {
        var calls = 0;
        return Optimizer.Minimize(
            x => ++calls % 7 == 0 ? double.NaN : -Numbers.Sum(x), new Simplex(4),
            Trial.Options("bundle", budget: 200) with { Seed = seed, DefinedOutside = true, Start = [1, 0, 0, 0] })
                .Value;
    }, count: 200);

    [Fact]
    public void A_noisy_answer_is_one_where_the_objective_answers()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var noise = new Random(seed);

            var best = Optimizer.Minimize(
                x => x[0] > 0.5 ? double.NaN : 0.01 * noise.Gaussian() - x[0],
                Cube, new() { Budget = 2000, Seed = seed });

            Assert.InRange(best.X[0], 0.4, 0.5);
            Assert.Equal(-best.X[0], best.Value, 0.01);
        }
    }

    [Theory]
    [InlineData("bundle", 1e-7)]
    [InlineData("auto", 1e-7)]
    [InlineData("adaptive", 1e-2)]
    public void Failures_by_chance_are_counted_and_cut_nothing_from_the_set(string method, double error) =>
        Seeds.All(0, error, seed =>
        {
            var (known, calls) = (Known.Draw("kinks", seed), 0);

            var best = Optimizer.Minimize(
                x => ++calls % 7 == 0 ? double.NaN : known.Objective([.. x]),
                known.Set, Trial.Options(method, budget: 10_000) with { Seed = seed });

            Assert.Equal(calls / 7, best.Failures);
            return known.ErrorAt(best.X);
        }, count: 10);
}
