using Glissade.Numerics;
using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Starts that stand for zero, and bounds that stand for none.</summary>
public sealed class SizeTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(1e-12, 0.5, Infinity)]
    [InlineData(1e-12, 1e-12, Infinity)]
    [InlineData(-1e-40, 1e-8, Infinity)]
    [InlineData(1e-300, 0, Infinity)]
    [InlineData(1e-12, 1e-12, 5)]
    [InlineData(0, 0, 1e4)]
    [InlineData(0, 0, 1e6)]
    [InlineData(0, 0, 1e20)]
    [InlineData(1, 1e-12, 1e10)]
    [InlineData(0, 0, double.MaxValue)]
    public void Neither_hides_the_optimum(double first, double second, double bound)
    {
        Func<double[], double>[] objectives =
        [
            x => Pow(x[0] - 1, 2) + Pow(x[1] - 2, 2),
            x => x[0] * (x[0] - 2) + x[1] * (x[1] - 4),
            x => (float)(50 + Cosh(x[0] - 1) + Cosh(x[1] - 2)),
        ];
        foreach (var objective in objectives)
        {
            var model = new Model(
                new Box(2, -bound, bound), x => [objective(x)], new() { Budget = 300, Start = [first, second] });

            Seeds.All(0, 1e-5, seed => model.With(seed: seed).Solve().Value - objective([1, 2]), count: 5);
        }
    }

    [Fact]
    public void A_start_near_zero_leaves_a_bounded_problem_its_gap()
    {
        var options = new OptimizerOptions { Budget = 400, Start = [1e-12, 1e-12], Tolerance = 1e-4 };

        var best = new Model(new Box(2, 0, 5), x => [Abs(x[0] - 1) + Abs(x[1] - 2)], options).Solve();

        Assert.InRange(best.Gap!.Value, best.Value, 1e-4);
        Assert.False(best.Says("no effect"));
    }

    [Fact]
    public void A_power_law_is_no_sign_that_a_variable_is_small()
    {
        var options = new OptimizerOptions
        {
            Budget = 200,
            Start = [1e-20, 1e-20, 1e-20],
            Outputs = [new("total") { AtLeast = 3 }],
        };

        var model = new Model(new Box(3, -Infinity, Infinity), x => [Vec.Dot(x, x), x.Sum()], options);

        Seeds.All(3, 3 + 1e-5, seed => model.With(seed: seed).Solve().Value, count: 5);
    }

    /// <summary>Returns that diminish as a square root are steep at any small size.</summary>
    [Fact]
    public void Bounds_that_are_meant_are_searched_from_zero()
    {
        var model = new Model(
            new Box(2, 0, 1e6), x => [x[0] + x[1] - 1000 * Sqrt(x[0]) - 1600 * Sqrt(x[1])],
            new() { Budget = 40, Start = [0, 0] });

        Seeds.Most(1e-3, seed => 1 + model.With(seed: seed).Solve().Value / (500 * 500 + 800 * 800));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e6, 0)]
    [InlineData(0, 0.01)]
    public void A_variable_that_really_is_small_is_kept_so(double offset, double noise)
    {
        var model = new Model(
            new Box(2, 0, Infinity), x => [offset + Pow(x[0] / 1e-12 - 3, 2) + Pow(x[1] - 2, 2)],
            new() { Budget = 300, Start = [1e-12, 0.5] });
        Seeds.All(0, 0.01 + 10 * noise, count: 10, run: seed =>
        {
            var run = model.With(seed: seed) with { Deviations = [noise], IsSeeded = false };
            var best = run.Solve();
            Assert.All(run.Calls, x => Assert.InRange(x[0], 0, 1e-9));
            return Abs(best.X[0] / 1e-12 - 3);
        });
    }

    [Theory]
    [InlineData(1e-12, Infinity, 1, true)]
    [InlineData(1e-12, Infinity, 1, false)]
    [InlineData(0, 1e20, 1, false)]
    [InlineData(0, 1e6, 2e5, false)]
    public void Noise_does_not_pass_for_a_scale(double start, double bound, double size, bool isSeeded)
    {
        var model = new Model(
            new Box(2, 0, bound), x => [Pow(x[0] / size - 1, 2) + Pow(x[1] / size - 2, 2)],
            new() { Budget = 300, Start = [start, start] });

        Seeds.Most(0.05, seed =>
        {
            var run = model.With(seed: seed) with { Deviations = [0.05], IsSeeded = isSeeded };
            return run.Results([.. run.Solve().X])[0];
        });
    }

    [Fact]
    public void A_share_of_a_simplex_may_start_near_zero()
    {
        var model = new Model(
            new Simplex(4), x => [Pow(Vec.Distance(x, [0.1, 0.2, 0.3, 0.4]), 2)],
            new() { Budget = 80, Start = [1e-13, 1e-13, 1e-13, 1 - 3e-13] });

        Seeds.All(0, 1e-8, seed => model.With(seed: seed).Solve().Value, count: 5);
    }

    [Fact]
    public void A_vast_bound_is_reached_if_the_optimum_is_there()
    {
        var best = new Model(new Box(1, 0, 1e20), x => [-x[0]], new() { Budget = 1000, Start = [1] }).Solve();

        Assert.Equal([1e20], best.X);
        Assert.False(best.Says("without end"));
    }

    [Fact]
    public void A_start_outside_a_vast_set_is_moved_in_with_a_note()
    {
        var model = new Model(new Box(2, 0, 1e20), x => [x.Sum()], new() { Budget = 9, Start = [-5, 1] });

        Assert.True(model.Solve().Says("variable 1 is -5"));
        Assert.Equal([0, 1], model.Calls[0]);
    }

    /// <summary>The point of a plane that is nearest to another is its projection.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    public void Equalities_are_followed_from_zero_to_any_size(double size)
    {
        Output[] planes = [new("first") { AtLeast = 0, AtMost = 0 }, new("second") { AtLeast = 0, AtMost = 0 }];
        var model = new Model(
            new Box(4, -Infinity, Infinity),
            x => [Pow(Vec.Distance(x, [3 * size, size, 0, 2 * size]) / size, 2), x[0] + x[1] - 2 * size, x[2] - x[3]],
            new() { Budget = 400, Start = [0, 0, 0, 0], Outputs = planes });

        var runs = Seeds.Sample(seed => model.With(seed: seed).Solve());

        Assert.All(runs, best => Assert.Equal(4, best.Feasible ? best.Value : Infinity, 1e-5));
        Assert.InRange(runs.Count(best => best.Converged), 0.8 * runs.Length, runs.Length);
    }
}
