using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Variables that span decades, and open bounds.</summary>
public sealed class ScaleTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData("auto", 1e-4)]
    [InlineData("adaptive", 1e-2)]
    [InlineData("zo-scgs", 0.3)]
    public void A_logarithmic_variable_is_found_to_the_same_share_at_any_size(string method, double decades)
    {
        var options = new OptimizerOptions { Budget = 2000, Start = [0.003, 7, 0.5], LogVariables = [0, 1] };
        var model = new Model(
            new Box([1e-12, 1e-3, 0], [1, 1e9, 1]),
            x => [Pow(Log10(x[0]) + 9, 2) + Pow(Log10(x[1]) - 6, 2) + Pow(x[2] - 0.2, 2)], options).With(method);

        var best = model.Solve();

        Assert.Equal(options.Start, model.Calls[0]);
        Assert.Equal(-9, Log10(best.X[0]), decades);
        Assert.Equal(6, Log10(best.X[1]), decades);
    }

    [Fact]
    public void A_logarithmic_variable_rests_exactly_on_its_bound_and_may_be_whole()
    {
        var options = new OptimizerOptions { Budget = 600, LogVariables = [0, 1], IntegerVariables = [1] };
        var model = new Model(new Box([3e-7, 1], [0.7, 1e5]), x => [Log(x[0]) + Pow(Log(x[1] / 37), 2)], options);

        Assert.Equal([3e-7, 37], model.Solve().X);
    }

    [Theory]
    [InlineData(3.0)]
    [InlineData(-4e3)]
    [InlineData(2e8)]
    public void An_optimum_is_found_however_far_beyond_the_start_it_lies(double far)
    {
        var model = new Model(
            new Box([-Infinity, 0], [Infinity, Infinity]), x => [Pow(x[0] / far - 1, 2) + Pow(x[1] + 1, 2)],
            new() { Budget = 2000, Start = [1, 2] });

        var best = model.Solve();

        Assert.Equal(far, best.X[0], 1e-3 * Abs(far));
        Assert.Equal(1, best.Value, 1e-6);
        Assert.Null(best.Gap);
        Assert.DoesNotContain(best.Notes, note => note.Contains("without end", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0, Goal.Minimize, "fall")]
    [InlineData(0.1, Goal.Maximize, "rise")]
    public void An_objective_that_improves_without_end_is_reported(double noise, Goal goal, string trend)
    {
        var sign = goal == Goal.Minimize ? 1 : -1;
        var options = new OptimizerOptions { Budget = 2000, Start = [0.5, 1], Goal = goal };
        var model = new Model(new Box([0, 0], [1, Infinity]), x => [sign * (x[0] - x[1])], options);

        var best = (model with { Deviations = [noise] }).Solve();

        Assert.Equal(StopReason.Unbounded, best.Stop);
        Assert.Contains($"seems to {trend} without end: variable 2", best.Notes[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_budget_that_ends_on_the_way_out_gives_a_warning()
    {
        var model = new Model(new Box(1, 0, Infinity), x => [-x[0]], new() { Budget = 1000, Start = [1] });
        model.Solve();
        var enough = 1 + model.Calls.FindIndex(x => x[0] > 2e4);

        var best = (model.With() with { Options = model.Options with { Budget = enough + 3 } }).Solve();

        Assert.Contains("fall without end", best.Notes[^1], StringComparison.Ordinal);
    }
}
