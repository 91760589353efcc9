using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Stating;

public sealed class ChoiceTests
{
    // The last option is the worst at the start, and the best at its own place.
    private static readonly (double[] Place, double Level)[] Bowls =
        [([0.5, 0.5], 1), ([0.6, 0.4], 0.8), ([0.4, 0.7], 0.9), ([0.05, 0.9], 0.3)];

    private static readonly Model Late = new(
        new Box([0, 0, 0], [1, 1, 3]), x => [Cost(x)], new() { Budget = 120, ChoiceVariables = [2] });

    [Theory]
    [InlineData("plain", 1e-6)]
    [InlineData("wide", 1e-3)]
    [InlineData("seeded", 0.02)]
    [InlineData("independent", 0.05)]
    [InlineData("failing", 1e-4)]
    public void An_option_that_looks_worst_at_the_start_gets_its_trial(string feature, double error) =>
        Seeds.Most(error, seed =>
        {
            var model = feature switch
            {
                "plain" => Late,
                "wide" => Late with { Options = Late.Options with { BatchWidth = 8, Budget = 240 } },
                "failing" => Late with { Results = x => [x[2] < 2 ? double.NaN : Cost(x)] },
                _ => new(Late.Set, Late.Results, Late.Options with { Budget = 400 })
                {
                    Deviations = [0.05],
                    IsSeeded = feature == "seeded",
                },
            };
            return Cost(model.With(seed: seed).Solve().X) - 0.3;
        }, count: 10);

    [Fact]
    public void The_order_of_the_options_changes_nothing_over_many_seeds()
    {
        // Prices that rise with the code would help any method that takes codes for numbers.
        int[] inOrder = [.. Enumerable.Range(0, 9)], shuffled = [0, 5, 8, 2, 7, 1, 4, 6, 3];
        Moments Errors(int[] price) => Moments.Of(Seeds.Sample(seed => new Model(
            new Box(3, 0, 8), x => [x.Sum(code => Abs(price[(int)code] - 6))],
            new() { Budget = 16, Seed = seed, ChoiceVariables = [0, 1, 2] }).Solve().Value, count: 200));
        var (one, other) = (Errors(inOrder), Errors(shuffled));

        Assert.InRange(
            Abs(one.Mean - other.Mean), 0, 3 * double.Hypot(one.StandardError!.Value, other.StandardError!.Value));
    }

    [Fact]
    public void Few_combinations_are_each_called_once_and_then_the_run_ends()
    {
        var model = new Model(
            new Box([0, 5], [2, 8]), x => [Sin(3 * x[0] + x[1])],
            new() { Budget = 500, ChoiceVariables = [0, 1], Noise = Noise.None });

        var best = model.Solve();

        Assert.Equal([0, 5], model.Calls[0]);
        Assert.Equal((12, Sin(11)), (best.Evaluations, best.Value));
        Assert.True(best is { Converged: true, Stop: StopReason.Converged });
        Assert.Contains("Of 12 combinations of the choices, 12 were called.", best.Notes);
    }

    [Fact]
    public void A_claim_needs_the_numbers_and_every_other_option_tested() => Seeds.All(0, 1e-7, seed =>
    {
        var model = (Late with { Options = Late.Options with { Budget = 3000 } }).With(seed: seed);
        var best = model.Solve();
        Assert.True(best is { Converged: true, Gap: null, Evaluations: < 1500 });
        Assert.Equal(4, model.Calls.Where(x => x[0] == best.X[0] && x[1] == best.X[1]).DistinctBy(x => x[2]).Count());
        return best.Value - 0.3;
    }, count: 5);

    [Theory]
    [InlineData(4, 5)]
    [InlineData(35, 2)]
    public void Choices_go_beside_a_simplex(int n, int seeds) => Seeds.Most(0.01, seed =>
    {
        // Each option wants all on one share, and the second is the cheapest.
        double Value(double[] x) =>
            x[..n].Select((share, i) => Pow(share - (i == x[n] ? 1 : 0), 2)).Sum() + Abs(x[n] - 1);
        var options = new OptimizerOptions { Budget = 40 * n, ChoiceVariables = [n], Seed = seed };
        return new Model(new ProductSet(new Simplex(n), new Box(1, 0, 2)), x => [Value(x)], options).Solve().Value;
    }, seeds);

    [Fact]
    public void Only_one_option_can_meet_a_limit() => Seeds.Most(1e-4, seed =>
    {
        double[] strengths = [1, 2, 8, 3];
        var model = new Model(new Box([0, 0], [1, 3]), x => [x[0] + x[1], 4 - strengths[(int)x[1]] * x[0]], new()
        {
            Budget = 80,
            ChoiceVariables = [1],
            Outputs = Model.AtMostZero(1),
        });
        return model.With(seed: seed).Solve() is { Feasible: true } best ? best.Value - 2.5 : 1;
    }, count: 10);

    [Fact]
    public void A_rule_can_forbid_the_start_s_option_and_the_best() => Seeds.Most(1e-6, seed =>
    {
        var options = Late.Options with { Rules = [Rule.That("in stock", x => x[2] is 1 or 2)] };
        return (Late with { Options = options }).With(seed: seed).Solve().Value - 0.8;
    }, count: 10);

    [Fact]
    public void A_fit_chooses_its_model_and_gives_the_errors_of_that()
    {
        // The second is y = at, whose one estimate has the variance 1/Σt² = 1/30.
        double[] times = [1, 2, 3, 4];
        var fit = new FitOptions { Observed = [2, 4, 6, 8], Errors = [1, 1, 1, 1] };
        double[] Predict(double factor, double power) => [.. times.Select(t => factor * Pow(t, power))];
        var best = Optimizer.Fit(
            x => Predict(x[0], x[1]), new Box([0, 0], [9, 2]),
            new() { Budget = 100, ChoiceVariables = [1], Fit = fit });

        Assert.Equal((2, 1), (Round(best.X[0], 6), best.X[1]));
        Assert.Equal(Sqrt(1 / 30.0), best.Fit!.StandardErrors[0]!.Value, 1e-6);
        Assert.Empty(best.Fit.Undetermined);
    }

    [Fact]
    public void What_cannot_be_a_choice_is_refused_by_name()
    {
        var options = new OptimizerOptions { Budget = 9, ChoiceVariables = [0] };
        Refused("must be in a box", new Simplex(2), options);
        Refused("bounds must be whole", new Box(1, 0, 2.5), options);
        Refused("at most 1000", new Box(1, 0, 5000), options);
        Refused("no step, listed values or logarithm", new Box(1, 1, 3), options with { LogVariables = [0] });
        Refused("must be whole", new Box(1, 1, 3), options with { Start = [1.5] });
        Refused("no choices", new Box(1, 1, 3), options with { Method = new Zscg() });

        static void Refused(string words, ConvexSet set, OptimizerOptions options) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(() => new Search(set, options)).Message);
    }

    private static double Cost(double[] x) =>
        Bowls[(int)x[2]] is var (place, level) ? level + 4 * Pow(Vec.Distance(x.AsSpan(0, 2), place), 2) : 0;
}
