using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Tests.Sets;
using static Glissade.LinearConstraint;

namespace Glissade.Polytopes.Tests;

/// <summary>The ranges, the centre and the hull, which are found with few linear programs.</summary>
public class SetUpTests
{
    private const double Infinity = double.PositiveInfinity;

    public static TheoryData<string> Kinds => [.. Gallery.Kinds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_ranges_are_those_of_a_linear_program_for_each_end(string kind)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var set = Gallery.Kinds[kind](new(seed));
            var domain = new Domain(set);
            double[] lower = [.. domain.Lower], upper = [.. domain.Upper];
            domain.ToUser(lower, holdBounds: false);
            domain.ToUser(upper, holdBounds: false);

            for (var i = 0; i < set.Dimension; i++)
            {
                var tolerance = 1e-11 * (Math.Abs(lower[i]) + Math.Abs(upper[i]));
                Assert.Equal(Extreme(set, i, 1), lower[i], tolerance);
                Assert.Equal(Extreme(set, i, -1), upper[i], tolerance);
            }
        }
    }

    [Theory]
    [InlineData(0, Infinity)]
    [InlineData(0, 1e12)]
    [InlineData(-3, 3)]
    public void Past_the_budget_a_range_encloses_the_true_one_within_a_known_factor(double least, double most)
    {
        const int Count = 30;
        double[] lower = Numbers.Repeat(least, Count), upper = Numbers.Repeat(most, Count);
        var difference = new double[Count];
        (difference[0], difference[1]) = (1, -1);
        LinearConstraint[] rows =
        [
            .. Dense(Count, 8, Exactly), Exactly(difference, 0), Exactly([1, 1, .. new double[Count - 2]], 1),
        ];

        var exact = ExtentFinder.Find(lower, upper, rows).Extents;
        var quick = ExtentFinder.Find(lower, upper, rows, exactWork: 0).Extents;

        Assert.Equal([0, 0], quick[..2].Select(extent => extent.Range));
        Assert.All(exact.Zip(quick), pair =>
        {
            Assert.InRange(pair.First.Least, pair.Second.Least - 1e-9, pair.Second.Most + 1e-9);
            Assert.InRange(pair.First.Most, pair.Second.Least - 1e-9, pair.Second.Most + 1e-9);
            Assert.InRange(pair.Second.Range, 0, 1000 * pair.First.Range);
        });
    }

    [Fact]
    public void Past_the_budget_open_ends_are_still_told_from_closed_ones()
    {
        LinearConstraint[] rows =
            [AtMost([1, -1, 0, 0, 0], 1), AtMost([-1, 2, 0, 0, 0], 1), Exactly([0, 0, 1, -1, 0], 0)];

        var extents = ExtentFinder.Find(new double[5], Numbers.Repeat(Infinity, 5), rows, exactWork: 0).Extents;

        Assert.Equal([3, 2, Infinity, Infinity, Infinity], extents.Select(extent => Math.Round(extent.Most, 9)));
    }

    [Theory]
    [InlineData(false, 400)]
    [InlineData(true, 300)]
    public void A_large_dense_polytope_gets_a_deep_centre_from_a_few_linear_programs(bool isFlat, int dimension)
    {
        var set = new Polytope(400, 0, 1, Dense(400, 100, (row, sum) => new(row, isFlat ? sum : -Infinity, sum)));

        var domain = new Domain(set);

        Assert.Equal(dimension, domain.AffineDimension);
        Assert.InRange(domain.LinearMinimizations, 1, 12);
        // No ball in the unit box has a radius above 0.5.
        Assert.InRange(domain.InnerRadius, 0.25, 0.5);
        var direction = new Random(0).Vector(400, -1, 1);
        domain.KeepInHull(direction);
        Assert.True(set.Contains(domain.Center.ToArray().Plus(domain.InnerRadius / Vec.Norm(direction), direction)));
    }

    [Fact]
    public void The_centre_of_a_symmetric_polytope_is_its_middle()
    {
        var domain = new Domain(new Polytope(5, 0, Infinity, Exactly([1, 1, 1, 1, 1], 100)));

        Assert.All(domain.Center.ToArray(), share => Assert.Equal(20, share, tolerance: 1e-6));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-8)]
    public void A_thin_slab_keeps_its_dimension_and_is_centred_along_it_and_across_it(double thickness)
    {
        var row = new Random(0).Vector(20, -1, 1);
        Vec.Scale(row, 1 / Vec.Norm(row), row);

        var domain = new Domain(new Polytope(20, -1, 1, new LinearConstraint(row, -thickness / 2, thickness / 2)));

        Assert.Equal(20, domain.AffineDimension);
        Assert.InRange(domain.InnerRadius, 0.49 * thickness, 0.5 * thickness);
        Assert.InRange(Vec.Norm(domain.Center), 0, 0.01);
    }

    [Fact]
    public void A_variable_that_cannot_move_is_pinned_even_if_the_box_that_is_given_is_wider()
    {
        var domain = new Domain(new LooselyBoxed());

        Assert.Equal(1, domain.AffineDimension);
        Assert.Equal([0, 0, 1], domain.Upper.ToArray());
        Assert.Equal(0.5, domain.InnerRadius, tolerance: 1e-6);
    }

    private static double Extreme(ConvexSet set, int variable, double sign) =>
        set.Vertex([.. Enumerable.Range(0, set.Dimension).Select(i => i == variable ? sign : 0)])[variable];

    /// <summary>Constraints with positive coefficients, through the point 0.5, 0.5, ...</summary>
    private static LinearConstraint[] Dense(
        int dimension, int count, Func<ReadOnlySpan<double>, double, LinearConstraint> make)
    {
        var random = new Random(0);
        return [.. Enumerable.Range(0, count).Select(_ => random.Vector(dimension, 0, 1))
            .Select(row => make(row, row.Sum() / 2))];
    }

    /// <summary>The unit cube with x₁ + x₂ ≤ 0, which leaves one edge.</summary>
    private sealed class LooselyBoxed() : ConvexSet(3)
    {
        protected override IReadOnlyList<LinearConstraint> Faces => [AtMost([1, 1, 0], 0)];

        public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex) =>
            (vertex[0], vertex[1], vertex[2]) = (0, 0, direction[2] < 0 ? 1 : 0);

        protected override bool TryGetBounds(Span<double> lower, Span<double> upper)
        {
            lower.Clear();
            upper.Fill(1);
            return true;
        }
    }
}
