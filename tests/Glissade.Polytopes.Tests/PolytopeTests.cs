using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Tests.Sets;
using static Glissade.LinearConstraint;

namespace Glissade.Polytopes.Tests;

public class PolytopeTests
{
    private const double Infinity = double.PositiveInfinity;

    // The glass factory of Hillier and Lieberman's Introduction to Operations Research.
    private static readonly Polytope Factory =
        new(2, 0, Infinity, AtMost([1, 0], 4), AtMost([0, 2], 12), AtMost([3, 2], 18));

    private static readonly (string Key, string Reason, Func<object> Make)[] Faults =
    [
        ("constraints", "empty: no point within the bounds meets constraints 1 and 3 together",
            () => new Polytope(2, 0, 9, AtMost([1, 1], 1), AtMost([1, -1], 5), AtLeast([1, 1], 2))),
        ("constraints", "empty: no point within the bounds meets constraint 2.",
            () => new Polytope(2, 0, 1, AtMost([1, 1], 5), Exactly([1, 1], 2.000001))),
        ("constraints", "meets constraint 1.", () => new Polytope(1, 0, 1, AtLeast([0], 1))),
        ("Start", "unbounded, so it needs a start", () => new Domain(new Polytope(2, 0, Infinity, AtMost([1, 0], 1)))),
        ("Start", "unbounded, so it needs a start", () => new Domain(new Polytope(2, -Infinity, 1, AtMost([1, 1], 1)))),
        ("lower", "empty: lower is 2 for variable 1", () => new Polytope([2], [1])),
        ("upper", "upper is NaN for variable 1", () => new Polytope([0], [double.NaN])),
        ("constraints", "Constraint 1 has 1 coefficients, but must have 2",
            () => new Polytope(2, 0, 1, AtMost([1], 1))),
    ];

    [Fact]
    public void An_empty_unbounded_or_ill_formed_polytope_is_refused_with_the_key_and_the_reason() =>
        Assert.All(Faults, fault => Assert.Contains(
            fault.Reason, Assert.Throws<ArgumentException>(fault.Key, fault.Make).Message, StringComparison.Ordinal));

    [Fact]
    public void Solves_a_textbook_program_and_names_the_constraints_that_bind()
    {
        var best = new Guard(Factory, x => 3 * x[0] + 5 * x[1]).Minimize(new() { Budget = 500, Goal = Goal.Maximize });

        Assert.Equal([2, 6], best.X, (expected, actual) => Math.Abs(expected - actual) < 1e-5);
        Assert.Equal(["constraint 2", "constraint 3"], Factory.BindingLimits(best.X).Select(limit => limit.Name));
    }

    [Fact]
    public void A_start_that_breaks_a_constraint_is_refused_with_its_number()
    {
        var error = Assert.Throws<ArgumentException>(
            "Start", () => new Search(Factory, new() { Budget = 9, Start = [4, 6] }));

        Assert.Contains("constraint 3 is 24, but must be at most 18", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Equalities_hidden_in_inequalities_are_found()
    {
        var domain = new Domain(Gallery.Kinds["hidden and repeated equalities"](new(0)));

        Assert.Equal(2, domain.AffineDimension);
        Assert.Equal([0, 0], domain.Upper[3..5].ToArray());
    }

    [Fact]
    public void Rounding_is_told_from_a_range_that_is_merely_narrow()
    {
        for (var seed = 0; seed < 20; seed++)
            Assert.Equal(3, new Domain(Gallery.Kinds["pinned at zero by cancellation"](new(seed))).AffineDimension);
        Assert.Equal(2, new Domain(Gallery.Kinds["farads and ohms"](new(0))).AffineDimension);
        Assert.Equal(
            2, new Domain(new Polytope(2, 0, Infinity, AtMost([1, 0], 1e-12), AtMost([1, 1], 1e6))).AffineDimension);
    }

    [Fact]
    public void A_huge_number_may_stand_for_no_limit() =>
        Assert.Equal([1, 0], new Polytope(2, 0, 1, new LinearConstraint([1, 2], -1e100, 1e100)).Vertex(-1, 1));

    [Fact]
    public void Constraints_that_leave_one_point_give_that_point()
    {
        var point = new Polytope(2, -Infinity, Infinity, Exactly([1, 1], 1), AtMost([1, -2], 0), AtLeast([3, 0], 2));

        var best = new Guard(point, x => x[0]).Minimize(new() { Budget = 50 });

        Assert.Equal([2.0 / 3, 1.0 / 3], best.X, (expected, actual) => Math.Abs(expected - actual) < 1e-15);
        Assert.Equal(StopReason.Converged, best.Stop);
    }

    [Theory]
    [InlineData(0.4, 0.3, 0, 0)]
    [InlineData(0.7, 0.1, 0.2, 1)]
    [InlineData(0.05, 0.35, 0.15, -1)]
    public void The_breach_of_a_face_is_measured_within_the_hull(double x, double y, double excess, int side)
    {
        var shares = new Polytope(3, 0, 1, Exactly([1, 1, 1], 1), new LinearConstraint([2, 0, 0], 0.4, 1));
        var normal = Numbers.Repeat(7, 5);

        var distance =
            new Domain(new ProductSet(new Box(2, 0, 1), shares)).WorstViolation([0, 1, x, y, 1 - x - y], normal);

        // Where the total is fixed, the first share grows fastest along (2, −1, −1), by 2/√6.
        double[] outwards = [0, 0, 2, -1, -1];
        Assert.Equal(excess * Math.Sqrt(6) / 2, distance, 1e-14);
        Assert.Equal(0, Vec.Norm(normal.Plus(-side / Math.Sqrt(6), outwards)), 1e-14);
    }

    [Fact]
    public void A_bowl_is_minimised_on_many_dense_faces()
    {
        var random = new Random(0);
        double[][] rows = [.. Enumerable.Range(0, 60).Select(_ => random.Vector(20, -1, 1))];
        var optimum = random.Vector(20, -1, 1);
        var faces = rows.Select((row, j) => AtMost(row, Vec.Dot(row, optimum) + (j < 10 ? 0 : 1)));

        // A point is the projection of all that lie beyond it along the normals of the faces that it rests on.
        var target = rows[..10].Aggregate(optimum, (point, row) => point.Plus(1, row));
        var best = new Guard(new Polytope(20, -2, 2, faces), x => Math.Pow(Vec.Distance(x, target), 2))
            .Minimize(new() { Budget = 400 });

        Assert.InRange(Vec.Distance(best.X, optimum), 0, 1e-5);
    }

    [Fact]
    public void The_simplex_as_a_polytope_projects_as_the_simplex_does()
    {
        var polytope = new Domain(new Polytope(40, 0, 0.1, Exactly(Numbers.Repeat(1, 40), 1)));
        var (simplex, random) = (new Domain(new Simplex(40, upper: 0.1)), new Random(0));
        for (var trial = 0; trial < 50; trial++)
        {
            double[] expected = random.Vector(40, -0.1 * trial, 0.1 * trial), actual = [.. expected];

            simplex.Project(expected, expected);
            polytope.Project(actual, actual);

            Assert.InRange(Vec.Distance(expected, actual), 0, 1e-13);
        }
    }
}
