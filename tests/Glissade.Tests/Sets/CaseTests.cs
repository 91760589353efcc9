using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Tests.Sets;

/// <summary>Problems on which optimisers are known to step outside the set, or to miss an answer on its edge.</summary>
public class CaseTests
{
    private static readonly OptimizerOptions Default = new() { Budget = 2000 };

    [Fact]
    public void Reaches_a_corner_past_which_the_objective_is_undefined() =>
        AssertAnswer([0, 1], new Box(2, 0, 1), x => Math.Pow(x[0], 1.5) + Math.Pow(1 - x[1], 1.5));

    [Fact]
    public void Rests_on_a_total_that_is_only_a_cap() =>
        AssertAnswer([0.5, 0.5], new Simplex(2, atMost: true), x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 1, 2));

    [Fact]
    public void A_bound_near_a_kink_does_not_bias_the_slope() =>
        AssertAnswer([0.02], new Box(1, 0, 1), x => Math.Abs(x[0] - 0.02));

    [Fact]
    public void Finds_a_point_inside_the_simplex() =>
        AssertAnswer([0.5, 0.3, 0.2], new Simplex(3), x => Vec.Norm1(x.Plus(-1, [0.5, 0.3, 0.2])));

    [Fact]
    public void Fills_the_cheapest_shares_up_to_their_caps() =>
        AssertAnswer([0.1, 0.6, 0.3], new Simplex(3, lower: 0.1, upper: 0.6), x => 3 * x[0] + x[1] + 2 * x[2]);

    [Fact]
    public void A_pinned_variable_never_moves() =>
        AssertAnswer([0.25, 2], new Box([-1, 2], [1, 2]), x => Math.Pow(x[0] - 0.25, 2) + x[1] * x[1]);

    [Fact]
    public void Bounds_that_differ_only_by_rounding_pin_their_variable()
    {
        double[] lower = [0.3, 0, 0], upper = [0.1 + 0.2, 1, 1];

        AssertAnswer([0.3, 0.25, 0], new Box(lower, upper), x => Math.Abs(x[1] - 0.25) + x[2]);
        AssertAnswer([0.3, 0.25, 0.45], new Simplex(lower, upper), x => Math.Abs(x[1] - 0.25));
        Assert.Equal(2, new Domain(new Box(lower, upper)).AffineDimension);
    }

    [Fact]
    public void A_narrow_range_far_from_zero_is_no_obstacle() =>
        AssertAnswer([10.05], new Box(1, 9.9, 10.1), x => Math.Abs(x[0] - 10.05));

    [Fact]
    public void Ranges_twelve_orders_apart_are_solved_as_well_as_the_unit_box()
    {
        foreach (var (narrow, wide) in new[] { (1.0, 1.0), (1e-6, 1e6) })
        {
            var box = new Box([0, 0], [narrow, wide]);

            var best = new Guard(box,
                x => Math.Abs(x[0] / narrow - 0.3) + Math.Abs(x[1] / wide - 0.7)).Minimize(Default);

            Assert.InRange(best.Value, 0, 1e-6);
        }
    }

    [Fact]
    public void A_large_set_of_ones_own_costs_few_linear_minimisations_a_call()
    {
        var (set, target) = (new Birkhoff(9), new Birkhoff(9).Vertex(new Random(0).Vector(81, 0, 1)));
        double Loss(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x, target), 2);

        var best = Optimizer.Minimize(Loss, ConvexSet.FromLinearMinimizer(81, set.MinimizeLinear), Default);

        // At the centre the loss is 8.
        Assert.InRange(best.Value, 0, 8e-3);
        Assert.InRange(best.LinearMinimizations, 1, 5 * Default.Budget);
    }

    [Fact]
    public void A_set_of_one_point_gives_that_point()
    {
        (ConvexSet Set, double[] Point)[] singletons =
        [
            (new Box([0.1, 2], [0.1, 2]), [0.1, 2]),
            (new Simplex(1), [1]),
            (new Simplex(3, total: 0.3, lower: 0.1), [0.1, 0.1, 0.1]),
            (new Simplex(3, total: 2.1, upper: 0.7), [0.7, 0.7, 0.7]),
            (new Simplex([0, 0.25], [9, 0.25]), [0.75, 0.25]),
            (new Simplex(2, total: 0, atMost: true), [0, 0]),
            (new L1Ball([1, 2], 0), [1, 2]),
            (new KSparse(2, 1, 0), [0, 0]),
            (new NuclearBall(1, 2, 0), [0, 0]),
            (new Spectraplex(1, 3), [3]),
            (new Spectraplex(2, 0), [0, 0, 0, 0]),
            (new Birkhoff(1), [1]),
            (new ConvexHull([0.1, 2], [0.1, 2]), [0.1, 2]),
            (new ProductSet(new Simplex(1), new Birkhoff(1)), [1, 1]),
        ];
        foreach (var (set, point) in singletons)
        {
            foreach (var description in new[] { set, ConvexSet.FromLinearMinimizer(set.Dimension, set.MinimizeLinear) })
            {
                var best = new Guard(set, x => x.Sum()).Minimize(Default, description);

                Assert.Equal(point, best.X, (expected, actual) => Math.Abs(expected - actual) < 1e-15);
                Assert.Equal(StopReason.Converged, best.Stop);
                Assert.True(description.Contains(point));
            }
        }
    }

    [Fact]
    public void A_start_off_by_rounding_is_repaired_with_a_note()
    {
        var best = new Guard(new Simplex(3), x => x[0]).Minimize(new() { Budget = 1, Start = [0.333, 0.333, 0.333] });

        Assert.All(best.X, share => Assert.Equal(1.0 / 3, share, 1e-15));
        Assert.Contains("The start was moved into the set: the total is 0.999, but must be 1.", best.Notes);
    }

    [Theory]
    [InlineData(new[] { 1.0, 1, 1 }, "The start is outside the set: the total is 3, but must be 1.")]
    [InlineData(new[] { 1.0, -0.5, 0.5 }, "The start is outside the set: variable 2 is -0.5, but must be at least 0.")]
    [InlineData(new[] { 0.5, 0.5 }, "The start has 2 numbers, but must have 3.")]
    [InlineData(new[] { 0.5, 0.5, double.NaN }, "The start is NaN for variable 3, but must be finite.")]
    public void A_wrong_start_is_refused_before_any_call(double[] start, string message)
    {
        var calls = 0;

        var error = Assert.Throws<ArgumentException>(
            "Start", () => Optimizer.Minimize(x => ++calls + x[0], new Simplex(3), Default with { Start = start }));

        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(0, calls);
    }

    private static void AssertAnswer(double[] expected, ConvexSet set, Func<double[], double> objective)
    {
        foreach (var description in new[] { set, ConvexSet.FromLinearMinimizer(set.Dimension, set.MinimizeLinear) })
        {
            var best = new Guard(set, objective).Minimize(Default, description);

            Assert.Equal(expected, best.X, (wanted, found) => Math.Abs(wanted - found) < 1e-4);
        }
    }
}
