using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Tests.Sets;

namespace Glissade.Tests.Stating;

/// <summary>Inputs that could wreck a fit, and with it the next point. The model checks every call.</summary>
public sealed class InsideTests
{
    private static readonly Model Bowl =
        new(new Simplex(3), x => [Error(x)], new() { Budget = 300 }) { Deviations = [0.05] };

    [Fact]
    public void Earlier_calls_without_seeds_share_no_scenario_with_a_wide_run() => Seeds.All(0, 1e-3, seed =>
    {
        var random = new Random(seed);
        var shares = Seeds.Sample(_ => random.Vector(3, 0, 1), count: 100).Select(x => x.Plus(1 / x.Sum() - 1, x));
        EarlierCall[] earlier = [.. shares.Select(x => new EarlierCall(x, Error(x)))];
        var options = Bowl.Options with { BatchWidth = 16, Earlier = earlier };
        return Error((Bowl with { Options = options }).With(seed: seed).Solve().X);
    });

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-200)]
    public void Extreme_values_give_the_answer_of_moderate_ones(double factor) => Seeds.All(0, 1e-5, seed =>
    {
        var scaled = Bowl with { Results = x => [factor * Error(x)], Deviations = [factor * 0.05] };
        return Vec.Distance(Bowl.With(seed: seed).Solve().X, scaled.With(seed: seed).Solve().X);
    });

    [Fact]
    public void A_huge_value_at_the_start_does_not_set_the_scale() => Seeds.All(0, 1e-8, seed => Optimizer.Minimize(
        x => x[0] > 0.95 ? 1e300 : Error([.. x]), Bowl.Set,
        new() { Budget = 300, Seed = seed, Start = [0.96, 0.02, 0.02] }).Value);

    [Fact]
    public void Noise_a_limit_failures_and_uneven_calls_leave_every_call_in_the_set() => Seeds.All(0, 0.02, seed =>
    {
        var (random, open) = (new Random(seed), new List<(Batch Batch, int Index)>());
        var search = new Search(Bowl.Set, Bowl.Options with
        {
            Seed = seed,
            Asynchronous = true,
            Workers = 8,
            Outputs = [new("first") { AtMost = 0.45 }],
        });
        while (search.Ask() is { } asked)
        {
            open.AddRange(Enumerable.Range(0, asked.Count).Select(i => (asked, i)));
            var (batch, index) = open[random.Next(open.Count)];
            open.Remove((batch, index));
            var x = batch.Point(index);
            Assert.True(Bowl.Set.Contains(x));
            var value = random.Next(10) == 0 ? double.NaN : Error(x) + 0.01 * random.Gaussian();
            batch.Tell(index, value, [x[0] + 0.01 * random.Gaussian()]);
        }
        return Math.Pow(Vec.Distance(search.Solution.X, [0.45, 0.325, 0.225]), 2);
    });

    [Theory]
    [InlineData(double.NaN, 0.5, 0.5)]
    [InlineData(0, 0, 0)]
    [InlineData(1.5, -0.25, -0.25)]
    public void The_guard_mends_a_stray_point_and_in_tests_refuses_it(double a, double b, double c)
    {
        var (context, point) = (new SolverContext(Bowl.Set, Bowl.Options), new[] { a, b, c });

        Assert.Throws<InvalidOperationException>(() => context.Guard.Admit(point));
        Assert.True(new Glissade.Solving.Guard(context) { IsStrict = false }.Admit(point));
        Assert.True(Bowl.Set.Contains(point));
    }

    private static double Error(double[] x) => Math.Pow(Vec.Distance(x, [0.5, 0.3, 0.2]), 2);
}
