using Glissade.Numerics;

namespace Glissade.Tests.Claims;

public sealed class AgreementTests
{
    private static readonly double[] Optimum = [0.8, 0.7];

    [Fact]
    public void Earlier_calls_of_another_objective_are_dropped_with_a_note() => Assert.All(
        Seeds.Sample(count: 30, run: seed => Solve(seed, earlierOptimum: [0.2, 0.2], offset: -0.5)),
        run =>
        {
            Assert.InRange(Vec.Distance(run.X, Optimum), 0, 0.1);
            Assert.True(run.Says("earlier calls disagree"));
        });

    [Fact]
    public void Earlier_calls_that_are_all_off_by_the_same_are_corrected()
    {
        var runs = Seeds.Sample(count: 30, run: seed => Solve(seed, Optimum, offset: -0.5));
        Assert.All(runs, run => Assert.InRange(Vec.Distance(run.X, Optimum), 0, 0.1));
        Assert.InRange(runs.Count(run => run.Says("with that added")), 25, 30);
    }

    [Fact]
    public void Earlier_calls_that_agree_are_seldom_doubted() => Assert.InRange(
        Seeds.Sample(count: 100, run: seed => Solve(seed, Optimum, offset: 0))
            .Count(run => run.Says("disagree")), 0, 3);

    [Fact]
    public void A_whole_point_where_every_call_fails_is_never_the_answer() => Assert.All(
        Seeds.Sample(count: 200, run: seed => Optimizer.Minimize(
            (x, scenario) => x is [3, 2]
                ? double.NaN
                : Math.Pow(Vec.Distance(x, [3.1, 2.1]), 2) + 0.3 * Draw.Normal(scenario, (int)x[0]),
            new Box(2, 0, 8), new() { Budget = 15 + seed, Seed = seed, IntegerVariables = [0, 1], Start = [7, 7] })),
        run => Assert.NotEqual([3, 2], run.X));

    private static Solution Solve(int seed, double[] earlierOptimum, double offset)
    {
        var random = new Random(seed);
        double Bowl(ReadOnlySpan<double> x, double[] center) =>
            Math.Pow(Vec.Distance(x, center), 2) + 0.02 * Draw.Normal(random.Next());
        var earlier = Enumerable.Range(0, 200).Select(_ => (double[])[random.NextDouble(), random.NextDouble()])
            .Select(x => new EarlierCall(x, Bowl(x, earlierOptimum) + offset));
        return Optimizer.Minimize(
            x => Bowl(x, Optimum), new Box(2, 0, 1), new() { Budget = 150, Seed = seed, Earlier = [.. earlier] });
    }
}
