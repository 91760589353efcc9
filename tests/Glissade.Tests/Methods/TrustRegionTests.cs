using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

public class TrustRegionTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    [InlineData(12)]
    public void A_quadratic_takes_about_three_calls_for_each_of_its_coefficients(int n) => Seeds.Most(1e-4, seed =>
    {
        var random = new Random(seed);
        var (target, rows) = (random.Vector(n, -0.8, 0.8), Seeds.Sample(_ => random.Vector(n, -1, 1), count: 2 * n));
        var known =
            new Known(new Box(n, -1, 1), x => rows.Sum(row => Math.Pow(Vec.Dot(row, x.Plus(-1, target)), 2)), 0);

        return known.ErrorAt(known.Minimize(Options(3 * (n + 1) * (n + 2) / 2, seed)).X);
    }, count: 10);

    [Theory]
    [InlineData(0, 150)]
    [InlineData(1e-3, 200)]
    public void It_follows_Rosenbrocks_valley_in_a_generous_box(double noise, int budget) => Seeds.Most(1e-3, seed =>
    {
        var random = new Random(seed);
        static double Valley(ReadOnlySpan<double> x) => 100 * Math.Pow(x[1] - x[0] * x[0], 2) + Math.Pow(1 - x[0], 2);

        return Valley(Optimizer.Minimize(
            x => Valley(x) * (1 + noise * random.Gaussian()), new Box(2, -50, 50),
                Options(budget, seed) with { Start = [-1.2, 1] }).X);
    });

    [Theory]
    [InlineData("bowl")]
    [InlineData("kinks on a face")]
    [InlineData("cone")]
    public void Under_noise_it_gets_below_that_of_a_single_call(string name) => Seeds.All(0, 0.1, seed =>
    {
        var known = Known.Draw(name, seed);
        return known.ErrorAt(known.WithNoise(0.1, seed).Minimize(Options(1000, seed)).X);
    }, count: 10);

    [Fact]
    public void A_scenario_that_shifts_all_its_values_costs_nothing() => Seeds.All(0, 1e-3, seed => Vec.Distance(
        Optimizer.Minimize(
            (x, day) => Math.Pow(Vec.Distance(x, [0.2, 0.7, 0.4]), 2) + 1000 * new RandomKey(day).Uniform,
            new Box(3, 0, 1), Options(300, seed)).X,
        [0.2, 0.7, 0.4]));

    [Fact]
    public void Beyond_a_hundred_variables_it_hands_over_and_says_so()
    {
        var best = Optimizer.Minimize(x => Vec.Norm(x), new Box(101, -1, 2), Options(500, seed: 0));

        Assert.True(best.Method == "adaptive" && best.Says("adaptive ran in its place"));
    }

    private static OptimizerOptions Options(int budget, int seed) =>
        new() { Budget = budget, Seed = seed, Method = new TrustRegion() };
}
