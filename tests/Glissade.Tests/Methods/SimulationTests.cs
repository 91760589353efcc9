using Glissade.Numerics;

namespace Glissade.Tests;

/// <summary>Noisy objectives as users bring them, under the default settings.</summary>
public class SimulationTests
{
    private static readonly Box Cube = new(3, -1, 1);

    [Fact]
    public void Huge_values_beyond_a_curved_edge_are_kept_out_of_the_answer() => Seeds.All(0, 0.15, seed =>
    {
        var noise = new Random(seed);

        var best = Optimizer.Minimize(
            x => Vec.Norm(x) > 1 ? 1e12 : Math.Pow(Vec.Distance(x, [1, 1]), 2) + 0.02 * noise.Gaussian(),
            new Box(2, -2, 2), new() { Budget = 800, Seed = seed });

        Assert.InRange(Vec.Norm(best.X), 0, 1);
        Assert.True(best.Says("huge values"));
        return Vec.Distance(best.X, [Math.Sqrt(0.5), Math.Sqrt(0.5)]);
    }, count: 40);

    [Fact]
    public void A_price_is_set_by_the_mean_though_every_scenario_says_to_raise_it() => Seeds.Most(1, seed =>
    {
        // The mean is p(1 − p/10), and within 4% of its best between 4 and 6.
        var best = Optimizer.Minimize(
            (p, day) => 10 * new RandomKey(day).Uniform > p[0] ? p[0] : 0, new Box(1, 0, 10),
            new() { Budget = 2000, Seed = seed, Start = [1], Goal = Goal.Maximize });

        Assert.InRange(best.X[0], 3, 7);
        return Math.Abs(best.X[0] - 5);
    }, count: 40);

    [Fact]
    public void Outcomes_of_0_and_1_never_pass_for_exact() => Seeds.All(0, 0.15, seed =>
    {
        var coin = new Random(seed);

        var best = Optimizer.Minimize(
            x => coin.NextDouble() < 0.95 - 2 * Math.Pow(Vec.Distance(x, [0.8, 0.3]), 2) ? 1 : 0, new Box(2, 0, 1),
            new() { Budget = 3000, Seed = seed, Goal = Goal.Maximize });

        Assert.Equal((Noise.Independent, StopReason.Budget), (best.Noise, best.Stop));
        Assert.InRange(best.StandardError!.Value, 0.02, 0.08);
        return Vec.Distance(best.X, [0.8, 0.3]);
    }, count: 40);

    [Fact]
    public void A_swing_over_the_run_leaves_the_answer_right_and_is_reported() => Seeds.All(0, 0.1, seed =>
    {
        var (noise, calls) = (new Random(seed), 0);

        var best = Optimizer.Minimize(
            x => Bowl(x) + 0.05 * noise.Gaussian() + 2 * Math.Sin(++calls / 150.0), Cube,
                new() { Budget = 1000, Seed = seed });

        Assert.True(best.Says("drift"));
        return Math.Sqrt(Bowl(best.X));
    });

    [Fact]
    public void Rare_long_readings_neither_steer_the_search_nor_go_unmentioned() => Seeds.Most(0.01, seed =>
    {
        var noise = new Random(seed);

        var best = Optimizer.Minimize(
            x => (1 + Bowl(x)) * (1 + 0.03 * noise.Gaussian()) * (noise.Next(20) == 0 ? 40 : 1),
            Cube, new() { Budget = 1000, Seed = seed });

        Assert.True(best.Says("A few calls dominate") || best.Says("A few calls are worse than the rest"));
        return Bowl(best.X);
    });

    [Fact]
    public void Plain_noise_draws_no_warning() => Assert.All(Seeds.Sample(seed =>
    {
        var noise = new Random(seed);
        return Optimizer.Minimize(x => Bowl(x) + 0.05 * noise.Gaussian(), Cube, new() { Budget = 600, Seed = seed });
    }), best => Assert.Empty(best.Findings));

    [Fact]
    public void Noise_alone_is_seldom_reported_as_a_gain()
    {
        var runs = Seeds.Sample(seed =>
        {
            var noise = new Random(seed);
            return Optimizer.Minimize(_ => noise.Gaussian(), Cube, new() { Budget = 500, Seed = seed });
        }, count: 40);

        // Two standard errors, one way, with nine degrees of freedom, are passed by 4%.
        Assert.InRange(runs.Count(best => !best.Says("No gain was shown")), 0, 5);
    }

    [Theory, MemberData(nameof(Trial.Methods), MemberType = typeof(Trial))]
    public void A_start_that_is_clearly_better_than_the_methods_answer_is_the_answer(string method) =>
        Seeds.All(0, 0, seed =>
    {
        var noise = new Random(seed);

        var best = Optimizer.Minimize(
            x => (Vec.Norm(x) == 0 ? -1 : Bowl(x)) + 0.01 * noise.Gaussian(),
            Cube, Trial.Options(method, budget: 400) with { Seed = seed });

        Assert.Equal(-1, best.Value, 0.02);
        Assert.True(best.Improvement == 0 && best.Says("No gain was shown"));
        return Vec.Norm(best.X);
    }, count: 10);

    [Fact]
    public void Wide_probes_do_not_leave_it_at_the_minimum_of_a_smoothed_objective() => Seeds.Most(0.02, seed =>
    {
        // Nine times as steep on one side: averaged over a reach of h, each kink seems to be 0.8h further off.
        static double Lopsided(ReadOnlySpan<double> x) =>
            x.ToArray().Sum(each => Math.Max(9 * (0.2 - each), each - 0.2));
        var noise = new Random(seed);

        return Lopsided(Optimizer.Minimize(
            x => Lopsided(x) + 0.02 * noise.Gaussian(), Cube, new() { Budget = 20_000, Seed = seed }).X);
    });

    [Fact]
    public void A_cost_that_is_steep_at_a_bound_does_not_hold_the_answer_away_from_it() => Seeds.Most(0.05, seed =>
    {
        // The mean of x·E + 1/x is least at x = 1, where it is 2.
        static double Cost(ReadOnlySpan<double> x, int day) =>
            x.ToArray().Select((each, i) => 1 / each - each * Math.Log(new RandomKey(day)[i].Uniform)).Sum();
        static double Error(double[] x) => x.Sum(each => each + 1 / each - 2);
        double[] start = [6, 6, 6, 6, 6];

        var best = Optimizer.Minimize(Cost, new Box(5, 0.01, 100), new() { Budget = 1500, Seed = seed, Start = start });

        return Error(best.X) / Error(start);
    });

    [Theory]
    [InlineData("noise that grows with the value", 0.01)]
    [InlineData("heavy tails", 0.02)]
    [InlineData("counts", 0.1)]
    [InlineData("a plateau beside the start", 0.05)]
    [InlineData("bounds of a million", 0.02)]
    public void Ordinary_hazards_leave_little_of_the_starting_error(string hazard, double share) =>
        Seeds.Most(share, seed =>
    {
        var noise = new Random(seed);
        double[] start = [-0.7, -0.5, 0.9];
        double Call(ReadOnlySpan<double> x) => hazard switch
        {
            "noise that grows with the value" => (0.01 + Bowl(x)) * (1 + 0.3 * noise.Gaussian()),
            "heavy tails" => Bowl(x) + 0.05 * Math.Tan(Math.PI * (noise.NextDouble() - 0.5)),
            "counts" => Math.Floor(2 * Bowl(x) + 2 * noise.NextDouble()),
            "a plateau beside the start" => Math.Min(Bowl(x), 1.1 * Bowl(start)) + 0.05 * noise.Gaussian(),
            _ => Bowl(x) + 0.05 * noise.Gaussian(),
        };
        var set = hazard == "bounds of a million" ? new Box(3, -1e6, 1e6) : Cube;

        var best = Optimizer.Minimize(Call, set, new() { Budget = 400, Seed = seed, Start = start });

        Assert.Equal(Noise.Independent, best.Noise);
        Assert.InRange(Bowl(best.X), 0, Bowl(start));
        return Bowl(best.X) / Bowl(start);
    });

    [Theory]
    [InlineData("noise that grows with the value", 12, 0.01)]
    [InlineData("noise that grows with the value", 40, 0.05)]
    [InlineData("scenarios that differ in curvature", 6, 0.05)]
    [InlineData("values so large that they hide the noise", 40, 0.1)]
    public void A_start_at_zero_in_vast_bounds_gets_its_scale_from_values(string hazard, int count, double share) =>
        Seeds.Most(share, seed =>
    {
        var noise = new Random(seed);
        double[] target = [.. Enumerable.Range(1, count).Select(i => 5 * Math.Sin(i))];
        double Error(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x, target) / Vec.Norm(target), 2);
        double Call(ReadOnlySpan<double> x, int day) => hazard switch
        {
            "noise that grows with the value" => (0.01 + Error(x)) * (1 + 0.1 * noise.Gaussian()),
            "scenarios that differ in curvature" => x.ToArray().Select((each, i) => 2 * new RandomKey(day)[i].Uniform
                * Math.Pow(each - target[i] + new RandomKey(day)[-1 - i].Uniform - 0.5, 2)).Sum(),
            _ => Math.Cosh(2 * Math.Sqrt(Error(x))) + 0.05 * noise.Gaussian(),
        };

        var best = Optimizer.Minimize(Call, new Box(count, -1000, 1000), new() { Budget = 50 * count, Seed = seed });

        Assert.InRange(Error(best.X), 0, 1);
        return Error(best.X);
    }, count: 10);

    [Fact]
    public void A_start_whose_value_is_lost_in_the_noise_does_not_shorten_the_steps() => Seeds.All(0, 0.2, seed =>
    {
        var noise = new Random(seed);
        double[] target = [.. Enumerable.Range(1, 12).Select(i => 5 * Math.Sin(i))];
        double Error(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x, target) / Vec.Norm(target), 2);

        var best = Optimizer.Minimize(
            x => Error(x) - 1 + 0.02 * noise.Gaussian(), new Box(12, -100, 100), new() { Budget = 400, Seed = seed });

        return Error(best.X);
    });

    private static double Bowl(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x, [0.3, 0.4, -0.2]), 2);
}
