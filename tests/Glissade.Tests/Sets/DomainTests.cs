using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Sets.Projections;

namespace Glissade.Tests.Sets;

public class DomainTests
{
    [Fact]
    public void Only_ranges_far_apart_are_stretched_and_their_bounds_come_back_exactly()
    {
        Assert.Equal([1, 8], new Domain(new Box([0, 0], [1, 8])).Upper.ToArray());

        double[] lower = [0.1e-6, -0.3, 7], upper = [0.7e-6, 1e6, 7];
        var domain = new Domain(new Box(lower, upper));
        double[] least = [.. domain.Lower], most = [.. domain.Upper];

        Assert.Equal(1e6, most[1]);
        Assert.InRange(most[0] - least[0], 0.7e6, 1.42e6);
        domain.ToUser(least, holdBounds: false);
        domain.ToUser(most, holdBounds: false);
        Assert.Equal(lower, least);
        Assert.Equal(upper, most);
    }

    [Fact]
    public void Inner_radii_and_diameters_are_the_exact_ones()
    {
        (ConvexSet Set, double Radius, double Diameter)[] known =
        [
            (new Box([0, 0], [3, 4]), 1.5, 5),
            (new Simplex(10), 1 / Math.Sqrt(90), Math.Sqrt(2)),
            (new Simplex(2, atMost: true), 1 - Math.Sqrt(0.5), Math.Sqrt(2)),
            (new L1Ball(9, 3), 1, 6),
            (new KSparse(9, 4, 1), 1, 4),
            (new LpBall(16, 4, 1), 1, 4),
            (new NuclearBall(4, 9, 2), 1, 4),
            (new Spectraplex(2), Math.Sqrt(0.5), Math.Sqrt(2)),
            (new Birkhoff(8), 1.0 / 7, 4),
        ];
        Assert.All(known, shape =>
        {
            var domain = new Domain(shape.Set);
            Assert.Equal(shape.Radius, domain.InnerRadius, 1e-14);
            Assert.Equal(shape.Diameter, domain.Diameter(), 1e-14);
        });
    }

    [Fact]
    public void A_million_variables_are_projected_onto_the_set_to_rounding()
    {
        const int Million = 1_000_000;
        var (point, nearest) = (new Random(0).Vector(Million, -1e-5, 1e-5), new double[Million]);
        ConvexSet[] sets = [new Simplex(Million, upper: 2e-6), new L1Ball(Million, 1), new L2Ball(Million, 1e-3)];
        foreach (var set in sets)
        {
            var domain = new Domain(set);
            domain.Project(point, nearest);

            Assert.True(set.Contains(nearest, 1e-13));
            Assert.Equal(0, domain.Depth(nearest), 1e-13 * domain.InnerRadius);
        }
    }

    [Fact]
    public void A_projection_starts_from_the_vertices_of_the_last()
    {
        var domain = new Domain(ConvexSet.FromLinearMinimizer(30, new Simplex(30).MinimizeLinear));
        double[] point = new Random(0).Vector(30, 0, 0.1), nearest = new double[30];
        var surveyed = domain.LinearMinimizations;
        domain.Project(point, nearest);
        var first = domain.LinearMinimizations;

        domain.Project(point.Plus(1e-6, new Random(1).Vector(30, -1, 1)), nearest);

        Assert.InRange(first - surveyed, nearest.Count(share => share > 1e-12), 60);
        Assert.Equal(1, domain.LinearMinimizations - first);
    }

    [Fact]
    public void With_memory_for_few_vertices_a_projection_still_meets_its_tolerance()
    {
        var simplex = new Simplex(30);
        double[] point = new Random(0).Vector(30, 0, 0.1), nearest = new double[30];

        Assert.True(new ActiveSet(simplex.CreateShape(), memory: 5 * 31).Project(point, nearest, tolerance: 1e-3));

        var slope = nearest.Plus(-1, point);
        Assert.True(simplex.Contains(nearest, 1e-14));
        Assert.InRange(Vec.Dot(slope, nearest.Plus(-1, simplex.Vertex(slope))), 0, 1e-3);
    }

    [Fact]
    public void Names_the_limits_that_bind()
    {
        var set = new ProductSet(new L2Ball(2, 5), new Simplex(3, upper: 0.6, atMost: true), new L1Ball(1, 1));

        var binding = set.BindingLimits([3, 4, 0, 0.6, 0.4, 0.5]);

        Assert.Equal(
            ["the distance from the centre in part 1: upper", "2: lower", "3: upper", "the total in part 2: upper"],
            binding.Select(limit =>
                $"{(object?)limit.Variable ?? limit.Name}: {(limit.IsNearerUpper ? "upper" : "lower")}"));
    }

    [Fact]
    public void The_shortcuts_of_a_set_of_ones_own_are_taken()
    {
        var domain = new Domain(new Disc());
        var surveyed = domain.LinearMinimizations;
        double[] point = [3, 4];

        domain.Project(point, point);

        Assert.Equal([0.6, 0.8], point, (expected, actual) => Math.Abs(expected - actual) < 1e-15);
        Assert.Equal(surveyed, domain.LinearMinimizations);
        Assert.Contains(
            "the length is 5, but must be at most 1",
            Assert.Throws<ArgumentException>(() => domain.AcceptStart([3, 4], _ => { })).Message,
                StringComparison.Ordinal);
    }

    private sealed class Disc() : ConvexSet(2)
    {
        public override void MinimizeLinear(ReadOnlySpan<double> direction, Span<double> vertex) =>
            (vertex[1], vertex[0]) = Math.SinCos(Math.Atan2(-direction[1], -direction[0]));

        protected override bool TryProject(ReadOnlySpan<double> point, Span<double> nearest)
        {
            Vec.Scale(point, 1 / Math.Max(Vec.Norm(point), 1), nearest);
            return true;
        }

        protected override IEnumerable<Limit> Limits(ReadOnlyMemory<double> point) =>
            [new("the length", Vec.Norm(point.Span), double.NegativeInfinity, 1, Scale: 1)];
    }
}
