using static System.Math;

namespace Glissade.Tests.Stating;

public sealed class RuleTests
{
    private static readonly Rule Disc = new("disc", x => x[0] * x[0] + x[1] * x[1]) { AtMost = 1 };

    public static TheoryData<string> Designs => [.. ClassicDesign.All.Keys];

    [Theory]
    [MemberData(nameof(Designs))]
    public void A_classic_design_takes_fewer_calls_with_rules_than_with_outputs(string name)
    {
        (long Calls, long Broken)[] Runs(bool asRules) =>
            [.. Seeds.Sample(seed => ClassicDesign.All[name].Solve(asRules, seed, budget: 1000), count: 9).Order()];
        var (rules, outputs) = (Runs(asRules: true), Runs(asRules: false));

        Assert.All(rules, run => Assert.Equal(0, run.Broken));
        Assert.InRange(rules[4].Calls, 1, outputs[4].Calls - 1);
    }

    [Theory]
    [InlineData("auto", 0, 1e-6)]
    [InlineData("auto", 0.02, 0.03)]
    [InlineData("bundle", 0, 1e-3)]
    [InlineData("adaptive", 0, 0.03)]
    public void No_call_leaves_a_ring_that_is_a_hundredth_of_the_box(string method, double noise, double error)
    {
        // Its area is 0.0509π = 0.16, of 16. The point of it nearest to (0.3, 0.4) is (0.6, 0.8).
        var ring = new Rule("ring", x => x[0] * x[0] + x[1] * x[1]) { AtLeast = 1, AtMost = 1.0509 };
        var options = new OptimizerOptions { Budget = 400, Start = [-1.5, 0.2], Rules = [ring] };
        static double Cost(double[] x) => Pow(x[0] - 0.3, 2) + Pow(x[1] - 0.4, 2);
        Seeds.Most(error, seed =>
        {
            var model =
                new Model(new Box(2, -2, 2), x => [Cost(x)], options) { Deviations = [noise], IsSeeded = false };
            var best = model.With(method, seed).Solve();
            Assert.True(best.Says("The start breaks the rule 'ring'"));
            return Cost(best.X) - 0.25;
        }, count: 10);
    }

    [Fact]
    public void The_edge_of_a_curved_rule_is_followed_to_a_claim() => Seeds.All(0, 1e-7, seed =>
    {
        var model = new Model(new Box(2, -2, 2), x => [3 * x[0] + 4 * x[1]], new() { Budget = 200, Rules = [Disc] });
        var best = model.With(seed: seed).Solve();
        Assert.True(best is { Converged: true, Stop: StopReason.Converged, Gap: null });
        return best.Value + 5 + 1e-12;
    });

    [Fact]
    public void An_equality_holds_in_every_call() => Seeds.All(0, 1e-6, seed =>
    {
        // The box of least surface for its volume is a cube.
        var volume = new Rule("volume", x => x[0] * x[1] * x[2]) { AtLeast = 8, AtMost = 8 };
        var options = new OptimizerOptions { Budget = 150, Start = [1, 6, 3], Rules = [volume] };
        var model = new Model(new Box(3, 0.5, 9), x => [x[0] * x[1] + x[1] * x[2] + x[2] * x[0]], options);
        return Abs(model.With(seed: seed).Solve().Value - 12);
    });

    [Theory]
    [InlineData(1e-15)]
    [InlineData(1e12)]
    public void An_equality_with_zero_holds_in_any_units(double unit)
    {
        var same = new Rule("same", x => unit * (x[0] - x[1] * x[1])) { AtLeast = 0, AtMost = 0 };
        var best = Optimizer.Minimize(x => x[0] - 2 * x[1], new Box(2, 0, 3), new() { Budget = 60, Rules = [same] });
        Assert.Equal(-1, best.Value, 1e-6);
    }

    [Fact]
    public void A_linear_rule_binds_whole_and_logarithmic_variables() => Seeds.Most(1e-5, seed =>
    {
        // With the third at what is left, trying every pair gives the optimum.
        static double Cost(double a, double b, double c) => 20 / a + 45 / b - Log(c);
        var least = Enumerable.Range(1, 9).SelectMany(a => Enumerable.Range(1, 9).Where(b => 2 * a + 3 * b < 24.5)
            .Select(b => Cost(a, b, 24.5 - 2 * a - 3 * b))).Min();
        var model = new Model(new Box([1, 1, 1e-3], [9, 9, 100]), x => [Cost(x[0], x[1], x[2])], new()
        {
            Budget = 300,
            IntegerVariables = [0, 1],
            LogVariables = [2],
            Rules = [new("budget", x => 2 * x[0] + 3 * x[1] + x[2]) { AtMost = 24.5 }],
        });
        return model.With(seed: seed).Solve().Value - least;
    });

    [Fact]
    public void Whole_numbers_are_exchanged_along_an_equality() => Seeds.All(0, 0, seed =>
    {
        double[] target = [7, 1, 3, 9];
        var model = new Model(new Box(4, 0, 12), x => [x.Zip(target, (a, b) => (a - b) * (a - b)).Sum()], new()
        {
            Budget = 150,
            IntegerVariables = Model.All(4),
            Rules = [new("total", x => x[0] + x[1] + x[2] + x[3]) { AtLeast = 20, AtMost = 20 }],
        });
        return model.With(seed: seed).Solve().Value;
    });

    [Fact]
    public void Steps_that_add_up_to_the_limit_in_decimals_meet_it()
    {
        var best = Optimizer.Minimize(x => Abs(x[0] - 0.1) + Abs(x[1] - 0.2) + x[2], new Box(3, 0, 1), new()
        {
            Budget = 60,
            Steps = new Dictionary<int, double> { [0] = 0.1, [1] = 0.1 },
            Rules = [new("sum", x => x[0] + x[1]) { AtMost = 0.3 }],
        });
        Assert.Equal([0.1, 0.2], best.X[..2]);
    }

    [Fact]
    public void Another_part_of_what_a_rule_allows_is_found() => Seeds.Most(1e-4, seed =>
    {
        var discs = new Rule("discs", x => Pow(Abs(x[0]) - 2, 2) + x[1] * x[1]) { AtMost = 1 };
        var model = new Model(new Box(2, -4, 4), x => [x[0]], new() { Budget = 300, Start = [2, 0], Rules = [discs] });
        return model.With(seed: seed).Solve().Value + 3;
    });

    [Fact]
    public void An_edge_without_a_slope_is_neared_but_gives_no_claim() => Seeds.Most(0.05, seed =>
    {
        var options = new OptimizerOptions { Budget = 400, Rules = [Rule.That("disc", x => Disc.Function(x) <= 1)] };
        var best = new Model(new Box(2, -2, 2), x => [3 * x[0] + 4 * x[1]], options).With(seed: seed).Solve();
        Assert.True(!best.Converged || best.Value < -5 + 1e-4);
        return best.Value + 5;
    });

    [Fact]
    public void An_open_set_is_widened_to_where_the_rules_hold()
    {
        var options =
            new OptimizerOptions { Budget = 100, Start = [1], Rules = [new("far", x => x[0]) { AtLeast = 500 }] };
        var model = new Model(new Box(1, 0, double.PositiveInfinity), x => [Pow(x[0] - 700, 2)], options);
        Assert.Equal(700, model.Solve().X[0], 1e-2);
    }

    [Theory]
    [InlineData(9, "meets the rule 'sum'.")]
    [InlineData(2, "meets the rules 'disc' and 'sum' together.")]
    public void Rules_that_nothing_meets_are_refused_by_name(double least, string words)
    {
        var options =
            new OptimizerOptions { Budget = 9, Rules = [Disc, new("sum", x => x[0] + x[1]) { AtLeast = least }] };
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => new Search(new Box(2, -2, 2), options)).Message);
    }

    [Fact]
    public void The_errors_of_a_fit_allow_for_an_equality()
    {
        // Two readings of error 1, of numbers whose sum is known: each estimate has the variance 1/2.
        var best = Optimizer.Fit(x => [x[0], x[1]], new Box(2, -9, 9), new()
        {
            Budget = 80,
            Fit = new() { Observed = [1, 2], Errors = [1, 1] },
            Rules = [new("sum", x => x[0] + x[1]) { AtLeast = 4, AtMost = 4 }],
        });
        Assert.Equal(1.5, best.X[0], 1e-5);
        Assert.All(best.Fit!.StandardErrors, error => Assert.Equal(Sqrt(0.5), error!.Value, 1e-4));
    }

    [Fact]
    public void Earlier_calls_that_break_a_rule_are_skipped_unless_only_by_rounding()
    {
        EarlierCall[] earlier = [new([1, 1], -7), new([-0.6, -0.80000001], -5), new([0, 0], 0)];
        var options = new OptimizerOptions { Budget = 1, Rules = [Disc], Earlier = earlier };
        Assert.Equal(2, new Search(new Box(2, -2, 2), options).EarlierCount.Used);
    }

    [Fact]
    public void The_paper_s_methods_refuse_rules()
    {
        var options = Trial.Options("zscg", 9) with { Rules = [Disc] };
        Assert.Contains(
            "no rules", Assert.Throws<ArgumentException>(() => new Search(new Box(2, -2, 2), options)).Message);
    }
}
