using Glissade.Sets;

namespace Glissade.Tests.Sets;

public class RefusalTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly (string? Key, string Reason, Func<object> Make)[] Faults =
    [
        ("dimension", "dimension is 0, but must be at least 1", () => new Simplex(0)),
        ("dimension", "dimension is -1, but must be at least 1", () => new L2Ball(-1, 1)),
        ("lower", "empty: lower is 3 for variable 2, which is above upper, 2.5", () => new Box([0, 3], [1, 2.5])),
        ("lower", "lower is Infinity for variable 1, but must be -Infinity or", () => new Box(2, Infinity, Infinity)),
        ("Start", "unbounded, so it needs a start", () => new Domain(new Box(2, 0, Infinity))),
        ("lower", "lower is NaN for variable 1", () => new Box([double.NaN], [1])),
        ("upper", "upper has 1 numbers, but must have 2", () => new Box([0, 0], [1])),
        ("lower", "empty: the lower bounds add up to 1.2, which is more than the total, 1",
            () => new Simplex(3, 1, 0.4, 0.6)),
        ("upper", "empty: the upper bounds add up to 0.9, which is less than the total, 1",
            () => new Simplex(3, upper: 0.3)),
        ("total", "more than the total, -1", () => new Simplex(3, total: -1, atMost: true)),
        ("total", "total is NaN", () => new Simplex(3, double.NaN)),
        ("upper", "NaN", () => new Simplex(3, upper: double.NaN)),
        ("radius", "radius is -0.5, but must be at least 0, or the set is empty", () => new L1Ball(2, -0.5)),
        ("radius", "for the set to be bounded", () => new NuclearBall(2, 2, Infinity)),
        ("center", "center is Infinity for variable 2", () => new L2Ball([0, Infinity], 1)),
        ("p", "p is 0.5, but must be at least 1, or the ball is not convex", () => new LpBall(2, 0.5, 1)),
        ("k", "k is 4, but must be from 1 to the number of variables, 3", () => new KSparse(3, 4, 1)),
        ("rows", "rows is -2, but must be at least 1", () => new NuclearBall(-2, -2, 1)),
        ("size", "size is 70000, but must be small enough", () => new Birkhoff(70_000)),
        ("trace", "trace is -1", () => new Spectraplex(2, -1)),
        ("points", "The set is empty", () => new ConvexHull()),
        ("points", "Point 2 has 1 numbers, but must have 2", () => new ConvexHull([0, 1], [2])),
        ("points", "points is NaN", () => new ConvexHull([0, 1], [2, double.NaN])),
        ("parts", "at least one set", () => new ProductSet()),
        ("direction.Length", "is 3, but must be the set's dimension", () => new Simplex(2).Vertex(1, 2, 3)),
        (null, "too large", () => new Domain(ConvexSet.FromLinearMinimizer(1_000_000, (_, _) => { }))),
        ("set", "Variable 2 has a range of 1E-200", () => new Domain(new Box([0, 0], [1, 1e-200]))),
        ("set", "at least 1e-150", () => new Domain(new L2Ball(2, 1e-170))),
        ("coefficients", "coefficients is NaN", () => LinearConstraint.AtMost([double.NaN], 1)),
        ("lower", "at most the upper bound", () => new LinearConstraint([1], 2, 1)),
    ];

    [Fact]
    public void A_set_that_is_empty_unbounded_or_ill_formed_is_refused_with_the_key_and_the_reason() =>
        Assert.All(Faults, fault => Assert.Contains(
            fault.Reason, Assert.Throws<ArgumentException>(fault.Key, fault.Make).Message, StringComparison.Ordinal));

    [Fact]
    public void A_linear_minimisation_that_gives_NaN_never_reaches_the_objective()
    {
        var ball = new L2Ball(2, 1);
        var calls = 0;
        var failing = ConvexSet.FromLinearMinimizer(2, (direction, vertex) =>
        {
            ball.MinimizeLinear(direction, vertex);
            vertex[0] = calls > 5 ? double.NaN : vertex[0];
        });

        var error = Assert.Throws<InvalidOperationException>(() => Optimizer.Minimize(
            x => x[0] + 0 * (calls += double.IsFinite(x[0]) ? 1 : int.MinValue), failing, new() { Budget = 100 }));

        Assert.Contains("linear minimisation gave NaN", error.Message, StringComparison.Ordinal);
        Assert.InRange(calls, 6, 100);
    }

    [Fact]
    public void A_linear_maximisation_is_recognised()
    {
        var backwards = ConvexSet.FromLinearMinimizer(1, (direction, vertex) => vertex[0] = direction[0] > 0 ? 1 : 0);

        var error = Assert.Throws<InvalidOperationException>(() => backwards.Contains([0.5]));

        Assert.Contains("not maximise", error.Message, StringComparison.Ordinal);
    }
}
