using Glissade.Numerics;
using Glissade.Sets;
using static Glissade.LinearConstraint;

namespace Glissade.Polytopes.Tests;

/// <summary>The numbered problems and their optima are those of Hock and Schittkowski (1981).</summary>
public sealed class OpenPolytopeTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Solves_problem_28_on_a_plane() => Reaches(
        0, new(3, -Infinity, Infinity, Exactly([1, 2, 3], 1)), [-4, 1, 1],
        x => Math.Pow(x[0] + x[1], 2) + Math.Pow(x[1] + x[2], 2));

    [Fact]
    public void Solves_problem_48_with_two_equalities() => Reaches(
        0, new(5, -Infinity, Infinity, Exactly([1, 1, 1, 1, 1], 5), Exactly([0, 0, 1, -2, -2], -3)), [3, 5, -3, 2, -2],
        x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - x[2], 2) + Math.Pow(x[3] - x[4], 2));

    [Fact]
    public void Finds_a_point_of_a_face_that_lies_far_beyond_the_start() => Reaches(
        0.5, new(2, 0, Infinity, AtMost([1, -1], 0)), [1, 2],
        x => Math.Pow(x[0] / 1000 - 3, 2) + Math.Pow(x[1] / 1000 - 2, 2));

    [Fact]
    public void An_objective_that_falls_along_a_strip_is_reported()
    {
        var strip = new Polytope(2, 0, Infinity, new LinearConstraint([1, -1], -1, 1));

        var best = Solve(strip, [1, 1], x => -x[0] - x[1]);

        Assert.Equal(StopReason.Unbounded, best.Stop);
        Assert.Throws<InvalidOperationException>(() => strip.MinimizeLinear([-1, -1], new double[2]));
    }

    [Fact]
    public void A_start_far_outside_is_refused_with_the_nearest_point()
    {
        var halfPlane = new Polytope(2, -Infinity, Infinity, AtLeast([1, 1], 1000));

        var error = Assert.Throws<ArgumentException>(() => Solve(halfPlane, [0, 0], x => 0));

        Assert.Contains("would do is [500, 500]", error.Message, StringComparison.Ordinal);
    }

    /// <summary>The optimum rests on x₂ = 0 and on the first face: (0, 0, −2) − 5/18 (3, 0, −3).</summary>
    [Fact]
    public void A_start_that_a_projection_has_left_at_rounding_zeros_gives_no_scale()
    {
        var set = new Polytope(
            [-Infinity, 0, -Infinity], [Infinity, Infinity, Infinity], AtMost([3, 3, -3], 1), AtMost([1, 2, 1], 0));
        var projected = new Domain(set, new() { Budget = 1, Start = [1, 1, 1] }).Nearest([1, 1, 1]);
        double[][] starts = [projected, [-3e-17, 0, 2e-17]];

        Assert.All(starts, start => Reaches(43.0 / 18, set, start, x => Math.Pow(Vec.Distance(x, [0, -1, -2]), 2)));
    }

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e20)]
    [InlineData(double.MaxValue)]
    public void Vast_bounds_are_as_good_as_none_even_from_outside(double bound) => Reaches(
        0, new(3, -bound, bound, Exactly([1, 2, 3], 1)), bound < 1e30 ? [0, 0, 0] : [1, 0, 0],
        x => Math.Pow(x[0] + x[1], 2) + Math.Pow(x[1] + x[2], 2));

    private static void Reaches(double optimum, Polytope set, double[] start, Func<double[], double> objective) =>
        Assert.Equal(optimum, Solve(set, start, objective).Value, 1e-6);

    private static Solution Solve(Polytope set, double[] start, Func<double[], double> objective)
    {
        var best = Optimizer.Minimize(
            x => set.Contains(x) ? objective([.. x]) : double.NaN, set, new() { Budget = 1500, Start = start });
        Assert.Equal(0, best.Failures);
        return best;
    }
}
