using Glissade.Numerics;
using Glissade.Planning.RareLosses;

namespace Glissade.Tests;

public class RareLossTests
{
    private const string Weighed = "their chance depends on the variables";

    [Theory]
    [InlineData(Noise.Independent)]
    [InlineData(Noise.Seeded)]
    public void A_loss_that_is_likelier_where_most_calls_are_best_is_weighed(Noise noise)
    {
        // The loss adds 5x² to the mean, which moves the best x from 0.8 to 0.8/6. At 0.8 the error is six times the
        // start's.
        static double Error(double[] x) => 6 * Math.Pow(x[0] - 0.8 / 6, 2) + Math.Pow(x[1] - 0.8, 2);

        var runs = Seeds.Sample(seed => Minimize(x => x * x / 4, noise, seed));

        Seeds.Most(0.5, seed => Error(runs[seed].X) / Error([0.3, 0.3]));
        Assert.InRange(runs.Count(best => best.Says(Weighed)), 15, 20);
    }

    [Fact]
    public void A_loss_that_is_as_likely_everywhere_is_left_out() => Seeds.Most(0.05, seed =>
    {
        var best = Minimize(_ => 0.08, Noise.Independent, seed);

        return best.Says(Weighed) ? 1 : Vec.Distance(best.X, [0.8, 0.8]);
    }, count: 10);

    [Fact]
    public void With_too_few_calls_to_weigh_a_loss_the_answer_is_no_worse_than_the_start() => Seeds.Most(1.1, seed =>
    {
        // Every scenario without a loss asks for less margin, though the start has too little already.
        static double Mean(double[] x) => x.Sum(margin => margin + 300 * Math.Exp(-margin));

        var best = Optimizer.Minimize(
            (x, scenario) => x.ToArray().Select(
                (margin, i) => margin + (new RandomKey(scenario)[i].Uniform < Math.Exp(-margin) ? 300 : 0)).Sum(),
            new Box(3, 1, 7), new() { Budget = 100, Seed = seed, Start = [2.5, 2.5, 2.5] });

        return Mean(best.X) / Mean([2.5, 2.5, 2.5]);
    }, count: 40);

    [Fact]
    public void The_regression_recovers_a_known_chance() => Seeds.All(0, 0.02, seed =>
    {
        static double Chance(double[] x) => 1 / (1 + Math.Exp(3 - 0.02 * x[0] + 2 * x[1]));
        var random = new Random(seed);
        var points = Seeds.Sample(_ => new[] { 100 * random.NextDouble(), random.NextDouble() }, count: 4000);

        // Six coefficients from 4,000 draws leave a standard error of about 0.01.
        var model = new ChanceModel([.. points.Select(x => (x, random.NextDouble() < Chance(x)))]);

        return points.Average(x => Math.Abs(model.At(x) - Chance(x)));
    }, count: 5);

    /// <summary>A bowl about (0.8, 0.8), with a loss of 20 whose chance depends on the first variable.</summary>
    private static Solution Minimize(Func<double, double> chance, Noise noise, int seed)
    {
        var fresh = new Random(seed);
        double Call(ReadOnlySpan<double> x, int scenario)
        {
            var random = noise == Noise.Seeded ? new Random(scenario) : fresh;
            return Math.Pow(Vec.Distance(x, [0.8, 0.8]), 2) + 0.05 * random.Gaussian()
                + (random.NextDouble() < chance(x[0]) ? 20 : 0);
        }
        return Optimizer.Minimize(Call, new Box(2, 0, 1), new() { Budget = 2000, Seed = seed, Start = [0.3, 0.3] });
    }
}
