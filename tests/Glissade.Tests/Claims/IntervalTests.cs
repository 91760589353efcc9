using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Claims;

public sealed class IntervalTests
{
    /// <summary>From the tables of the t distribution, by SciPy's t.isf(0.035, freedom).</summary>
    [Theory]
    [InlineData(1, 9.05789)]
    [InlineData(2, 3.57825)]
    [InlineData(3, 2.7626)]
    [InlineData(9, 2.05539)]
    [InlineData(1000, 1.81385)]
    public void Quantiles_are_those_of_Student(int freedom, double expected) =>
        Assert.Equal(expected, StudentT.Quantile(freedom), 0.002 * expected);

    // With 400 runs, a true coverage of 95% gives at least 92% but once in 200.
    [Theory]
    [InlineData("normal", 60, Goal.Minimize)]
    [InlineData("normal", 100, Goal.Minimize)]
    [InlineData("normal", 200, Goal.Maximize)]
    [InlineData("exponential", 60, Goal.Minimize)]
    [InlineData("exponential", 100, Goal.Maximize)]
    [InlineData("lognormal", 100, Goal.Minimize)]
    public void The_interval_covers_the_mean(string kind, int budget, Goal goal)
    {
        double Mean(ReadOnlySpan<double> x) => 1 + (goal == Goal.Minimize ? 1 : -0.2) * Vec.Dot(x, x);
        var runs = Seeds.Sample(count: 400, run: seed =>
        {
            var (random, call) = (new RandomKey(seed), 0);
            double Noise(RandomKey key) => kind == "normal" ? Draw.Normal(key)
                : kind == "exponential" ? -Log(key.Uniform) - 1
                : Exp(Draw.Normal(key) - 0.5) - 1;
            return Optimizer.Minimize(
                x => Mean(x) + 0.3 * Noise(random[call++]), new Box(3, -1, 1),
                new() { Budget = budget, Seed = seed, Goal = goal });
        });
        Assert.All(runs, run => Assert.NotNull(run.Interval));
        Assert.InRange(
            runs.Count(run => run.Interval?.Low <= Mean(run.X) && Mean(run.X) <= run.Interval?.High), 368, 396);
    }

    [Fact]
    public void There_is_none_for_an_exact_value_or_too_few_calls()
    {
        Assert.Null(Optimizer.Minimize(x => x[0] * x[0], new Box(1, -1, 2), new() { Budget = 100 }).Interval);
        Assert.Null(Optimizer.Minimize((x, seed) => x[0] + Draw.Normal(seed), new Box(1, -1, 2), new() { Budget = 20 })
            .Interval);
    }
}
