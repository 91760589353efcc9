namespace Glissade.Tests.Stating;

public sealed class TargetTests
{
    public static TheoryData<string> Methods => Trial.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_exact_run_stops_soon_after_its_first_call_that_is_good_enough(string method)
    {
        var options = new OptimizerOptions { Budget = 5000, Target = -0.02, Goal = Goal.Maximize };
        var model = new Model(new Box(3, 0, 2), x => [-Bowl(x)], options).With(method);

        var best = model.Solve();

        Assert.Equal(StopReason.Target, best.Stop);
        Assert.True(best.Value >= -0.02);
        Assert.InRange(best.Evaluations - model.Calls.FindIndex(x => Bowl(x) <= 0.02), 1, 12);
    }

    [Fact]
    public void A_value_that_breaks_a_limit_does_not_count()
    {
        var options = new OptimizerOptions { Budget = 500, Target = 1.2, Start = [0], Outputs = Model.AtMostZero(1) };

        var best = new Model(new Box(1, 0, 3), x => [x[0], 1 - x[0]], options).Solve();

        Assert.Equal(StopReason.Target, best.Stop);
        Assert.InRange(best.X[0], 1, 1.2);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Under_noise_lucky_draws_do_not_stop_a_run_and_a_good_mean_does(bool isSeeded)
    {
        Solution[] Runs(double target) =>
        [
            .. Enumerable.Range(0, 20).Select(seed =>
                new Model(new Box(3, 0, 2), x => [Bowl(x)], new() { Budget = 1000, Target = target })
                {
                    Deviations = [0.1],
                    IsSeeded = isSeeded,
                }.With(seed: seed).Solve()),
        ];

        // A third of the calls at the optimum beat this target, but no mean does.
        Assert.DoesNotContain(Runs(-0.04), run => run.Stop == StopReason.Target);
        Assert.All(Runs(0.15), run => Assert.True(run.Stop == StopReason.Target && Bowl(run.X) <= 0.15));
    }

    private static double Bowl(double[] x) => x.Sum(v => (v - 0.4) * (v - 0.4));
}
