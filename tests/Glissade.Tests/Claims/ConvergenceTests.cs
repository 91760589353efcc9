using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Claims;

public sealed class ConvergenceTests
{
    [Fact]
    public void A_plateau_is_left_while_calls_are() => Assert.All(
        Seeds.Sample(count: 40, run: seed => Optimizer.Minimize(
            x => Min(1, Pow(Vec.Distance(x, [3, -2]), 2) / 1.5), new Box(2, -5, 5),
            new() { Budget = 300, Seed = seed, Start = [-3, 3] })),
        run => Assert.InRange(run.Value, 0, 1e-4));

    [Fact]
    public void A_constant_objective_takes_the_whole_budget_and_has_not_converged()
    {
        var run = Optimizer.Minimize(_ => 2.5, new Box(2, -5, 5), new() { Budget = 500 });
        Assert.Equal((StopReason.Budget, false), (run.Stop, run.Converged));
        Assert.True(run.Says("Every call gave the same value"));
    }

    [Fact]
    public void A_level_bottom_has_converged_once_no_calls_are_left() => Assert.All(
        Seeds.Sample(count: 10, run: seed => Optimizer.Minimize(
            x => Max(Vec.Distance(x, [1, 2]) - 1, 0), new Box(2, -5, 5), new() { Budget = 1000, Seed = seed })),
        run => Assert.Equal((0, StopReason.Budget, true), (run.Value, run.Stop, run.Converged)));

    [Fact]
    public void A_huge_first_gain_does_not_make_the_rest_negligible()
    {
        var runs = Seeds.Sample(count: 20, run: seed => Optimizer.Minimize(
            x => SumOfSquares(x, 21, (p, t) => p[0] * Exp(p[1] * t) + p[2] - 3 * Exp(0.12 * t) - 5),
            new Box([0, 0, -50], [50, 3, 50]), new() { Budget = 1500, Seed = seed, Start = [1, 1, 1] }));
        Assert.All(runs.Where(run => run.Converged || run.Stop == StopReason.Converged), run =>
            Assert.InRange(run.Value, 0, 1e-4));
        Assert.InRange(runs.Count(run => run.Value < 1e-4), 18, 20);
    }

    /// <summary>NIST's BoxBOD, whose certified least sum of squares is 1168.0088766.</summary>
    [Fact]
    public void An_open_fit_that_overflows_returns()
    {
        double[] times = [1, 2, 3, 5, 7, 10], demands = [109, 149, 149, 191, 213, 224];
        var runs = Seeds.Sample(count: 20, run: seed => Optimizer.Minimize(
            x => SumOfSquares(x, 6, (b, i) => b[0] * (1 - Exp(-b[1] * times[i])) - demands[i]),
            new Box(2, double.NegativeInfinity, double.PositiveInfinity),
            new() { Budget = 3000, Seed = seed, Start = [1, 1] }));
        Assert.All(runs.Where(run => run.Converged), run => Assert.Equal(1168.0088766, run.Value, 1e-2));
        Assert.InRange(runs.Count(run => run.Converged), 18, 20);
    }

    [Fact]
    public void A_sum_of_kinks_on_a_simplex_converges_whatever_ends_the_run() => Assert.All(
        Seeds.Sample(count: 100, run: seed => Optimizer.Minimize(
            w => Abs(w[0] - 0.5) + Abs(w[1] - 0.3) + Abs(w[2] - 0.2), new Simplex(3),
            new() { Budget = 400, Seed = seed })),
        run => Assert.True(run.Converged));

    [Fact]
    public void An_exact_answer_has_converged_at_any_budget() => Assert.All(
        Seeds.Sample(count: 100, run: seed => Optimizer.Minimize(
            x => Pow(x[0] - 1, 2) + 3 * Pow(x[1] + x[0], 2) + Pow(x[2], 2), new Box(3, -5, 5),
            new() { Budget = 50 + seed, Seed = seed, Start = [3, 3, 3] })),
        run => Assert.True(run.Converged));

    [Fact]
    public void A_run_that_is_cancelled_among_other_starts_has_converged()
    {
        var search = new Search(new Box(2, -5, 5), new() { Budget = 100_000, Start = [3, 3] });
        while (search.Solution.Evaluations < 150 && search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
                batch.Tell(i, batch.Point(i).Sum(t => t * t + 4 * (1 - Cos(3 * t))));
        }
        Assert.Equal((StopReason.Cancelled, true), (search.Solution.Stop, search.Solution.Converged));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_event_that_happens_only_near_the_answer_is_found_before_any_claim(bool isSeeded)
    {
        var runs = Seeds.Sample(count: 100, run: seed =>
        {
            var random = new Random(seed);
            return Optimizer.Minimize(
                (x, scenario) => Vec.Dot(x, x)
                    + (Vec.Norm(x) < 0.5 && new RandomKey(isSeeded ? scenario : random.Next()).Uniform < 0.1 ? 20 : 0),
                new Box(3, -4, 4), new() { Budget = 300, Seed = seed, Start = [3, 3, 3] });
        });
        Assert.InRange(runs.Count(run => run.Converged || run.Gap is not null), 0, 1);
    }

    private static double SumOfSquares(ReadOnlySpan<double> x, int count, Func<double[], int, double> residual)
    {
        var point = x.ToArray();
        return Enumerable.Range(0, count).Sum(i => Pow(residual(point, i), 2));
    }
}
