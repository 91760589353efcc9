using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests;

/// <summary>Many valleys, long valleys, equalities and plateaus, under the default settings.</summary>
public class LandscapeTests
{
    [Fact]
    public void The_trend_under_ripples_is_followed_to_its_bottom() => Seeds.Most(1e-6, seed => Optimizer.Minimize(
        x => x.ToArray().Select((entry, i) => entry - 0.1 * i).Sum(u => u * u + 0.05 * (1 - Cos(23 * u))),
        new Box(5, -1, 1), new() { Budget = 600, Seed = seed, Start = Numbers.Repeat(-0.8, 5) }).Value, count: 10);

    [Fact]
    public void Hops_find_the_best_of_64_valleys() => Seeds.Most(1e-4, seed =>
    {
        // Styblinski and Tang's function, from the worst of them.
        var best = Optimizer.Minimize(
            x => x.ToArray().Sum(each => (Pow(each, 4) - 16 * each * each + 5 * each) / 2), new Box(6, -5, 5),
            new() { Budget = 1500, Seed = seed, Start = Numbers.Repeat(3, 6) });

        Assert.Equal(StopReason.Budget, best.Stop);
        return Abs(best.Value + 6 * 39.166166);
    }, count: 10);

    [Fact]
    public void A_turned_valley_a_thousand_times_as_long_as_wide_costs_a_few_round_bowls() => Seeds.Most(6, seed =>
    {
        long Calls(double condition) => Optimizer.Minimize(
            x =>
            {
                var (point, mean) = (x.ToArray(), x.ToArray().Average());
                return point.Select((entry, i) => Pow(condition, i / 5.0) * Pow(entry - 2 * mean - 0.3, 2)).Sum();
            },
            new Box(6, -5, 5), new() { Budget = 2000, Seed = seed, Start = [3, 1, -2, 2, -1, 3], Target = 1e-6 })
            .Evaluations;

        return Calls(condition: 1e6) / (double)Calls(condition: 1);
    }, count: 10);

    [Fact]
    public void A_smooth_problem_with_equalities_stays_with_the_model() => Seeds.All(-0.25 - 1e-4, -0.25 + 1e-4, seed =>
    {
        // Problem 40 of Hock and Schittkowski.
        var best = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                (outputs[0], outputs[1]) = (Pow(x[0], 3) + x[1] * x[1] - 1, x[0] * x[0] * x[3] - x[2]);
                outputs[2] = x[3] * x[3] - x[1];
                return -x[0] * x[1] * x[2] * x[3];
            },
            new Box(4, -2, 2),
            new()
            {
                Budget = 100,
                Seed = seed,
                Start = Numbers.Repeat(0.8, 4),
                Outputs = [.. "abc".Select(name => new Output($"{name}") { AtLeast = 0, AtMost = 0 })],
            });

        Assert.True(best.Feasible && !best.Says("chose bundle"));
        return best.Value;
    }, count: 10);

    [Fact]
    public void A_limit_that_cannot_be_met_nearby_is_met_elsewhere() => Assert.All(
        Seeds.Sample(count: 10, run: seed => Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                outputs[0] = Min(0.1 + Vec.Distance(x, [0.8, 0.8, 0.7]), Vec.Distance(x, [0.2, 0.3, 0.2]) - 0.1);
                return x[0] + x[1] + x[2];
            },
            new Box(3, 0, 1),
            new() { Budget = 300, Seed = seed, Start = [0.7, 0.7, 0.7], Outputs = [new("miss") { AtMost = 0 }] })),
        best => Assert.Equal((true, 0.527), (best.Feasible, Round(best.Value, 3))));

    [Fact]
    public void A_guess_that_is_far_too_large_gets_smaller_starts() => Seeds.Most(1e-6, seed => Optimizer.Minimize(
        x => Min(Pow(Vec.Distance(x, [0.5, 0.2]), 2), 100 + Log(1 + Pow(Vec.Distance(x, [400, 300]), 2))),
        new Box(2, double.NegativeInfinity, double.PositiveInfinity),
        new() { Budget = 500, Seed = seed, Start = [300, 200] }).Value, count: 10);

    [Fact]
    public void A_noisy_start_on_a_plateau_is_left() => Seeds.Most(0.1, seed =>
    {
        static double Well(ReadOnlySpan<double> x) => 1 - Exp(-Pow(Vec.Distance(x, [0.3, 0.2, 0.4]), 2) / 0.1);
        var noise = new Random(seed);

        return Well(Optimizer.Minimize(
            x => Well(x) + 0.05 * noise.Gaussian(), new Box(3, 0, 1),
            new() { Budget = 100, Seed = seed, Start = [0.9, 0.9, 0.9] }).X);
    });

    [Fact]
    public void Descents_that_were_given_up_are_not_named_as_valleys() => Assert.All(
        Seeds.Sample(count: 10, run: seed => Optimizer.Minimize(
            x => 100 * Pow(x[1] - x[0] * x[0], 2) + Pow(1 - x[0], 2) + 100 * Pow(x[2] - x[1] * x[1], 2),
            new Box(3, -2, 2), new() { Budget = 1000, Seed = seed, Start = [-1.2, 1, 1] })),
        best => Assert.False(best.Says("Several valleys")));
}
