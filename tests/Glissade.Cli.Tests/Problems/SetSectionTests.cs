using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public sealed class SetSectionTests
{
    private const string Constraints = """
        kind = 'polytope'
        lower = 0
        [[set.constraints]]
        coefficients = [1, 1, 1, 1]
        at_most = 10
        [[set.constraints]]
        coefficients = { x2 = 1, x4 = -1 }
        """;

    private const string Parts = """
        kind = 'product'
        [[set.parts]]
        kind = 'simplex'
        count = 2
        [[set.parts]]
        kind = 'box'
        count = 2
        upper = 1
        """;

    /// <summary>Each value is the least of x₁ − 3x₂ + 2x₃ + x₄ over the set, worked out by hand.</summary>
    [Theory]
    [InlineData("kind = 'simplex'", -3)]
    [InlineData("kind = 'simplex'\ntotal = 10\nlower = 1\nupper = [inf, 4, inf, inf]", -5)]
    [InlineData("kind = 'simplex'\ntotal = 10\nupper = 4\nsum = 'at-most'", -12)]
    [InlineData("kind = 'box'\nlower = [0, 0, -1, 2]\nupper = 2", -6)]
    [InlineData("kind = 'l1-ball'\nradius = 2\ncenter = 1", -5)]
    [InlineData("kind = 'l2-ball'\nradius = 1", -3.872983346207417)]
    [InlineData("kind = 'lp-ball'\np = inf\nradius = 1", -7)]
    [InlineData("kind = 'k-sparse'\nk = 2\nradius = 2", -10)]
    [InlineData("kind = 'nuclear-ball'\nrows = 1\ncolumns = 4\nradius = 1", -3.872983346207417)]
    [InlineData("kind = 'spectraplex'\nsize = 2\ntrace = 4", 2)]
    [InlineData("kind = 'birkhoff'\nsize = 2", -1)]
    [InlineData("kind = 'hull'\npoints = [[1, 1, 1, 1], [0, 2, 1, 0]]", -4)]
    [InlineData(Constraints + "\nequals = 0", -10)]
    [InlineData(Constraints + "\nat_least = -1\nat_most = 2", -14)]
    [InlineData(Parts + "\nlower = -1", -6)]
    public void Each_kind_is_the_set_that_it_says(string set, double least)
    {
        double[] direction = [1, -3, 2, 1], vertex = new double[4];

        Read(set).MinimizeLinear(direction, vertex);

        Assert.Equal(least, direction.Zip(vertex, (d, v) => d * v).Sum(), tolerance: 1e-9);
    }

    [Theory]
    [InlineData("kind = 'ball'", "line 2: set.kind is \"ball\", but must be \"simplex\", \"box\"")]
    [InlineData("kind = 'box'\nlower = 0", "line 1: [set] needs the key 'upper'")]
    [InlineData("kind = 'box'\nlower = 0\nupper = -inf", "line 4: set.upper is -inf, but must be a finite number")]
    [InlineData("kind = 'l2-ball'\nradius = -1", "line 3: set.radius is -1, but must be at least 0")]
    [InlineData("kind = 'lp-ball'\nradius = 1\np = 0.5", "line 4: set.p is 0.5, but must be at least 1")]
    [InlineData("kind = 'birkhoff'\nsize = 3", "line 3: 3 by 3 makes 9 entries, but there are 4 variables")]
    [InlineData("kind = 'polytope'\nlower = 0", "needs a start to give it a scale: variable \"x1\" lacks a bound")]
    [InlineData(Constraints + "\nat_least = 11", "The set is empty")]
    [InlineData(Constraints + "\nequals = 1\nat_most = 2", "line 10: [set.constraints] has both 'equals' and")]
    [InlineData(Constraints, "line 7: [set.constraints] needs one of the keys")]
    [InlineData("kind = 'polytope'\nconstraints = [{ coefficients.X3 = 1, equals = 1 }]", "'X3'; the nearest is 'x3'")]
    [InlineData(Parts + "\nlower = [0, 2]", "line 10: in set.parts.lower: The set is empty")]
    [InlineData(Parts + "\nlower = [0, 2]", "lower is 2 for variable \"x4\"")]
    [InlineData("kind = 'product'\nparts = [{ kind = 'simplex', count = 3 }]", "add up to 3, but there are 4")]
    public void A_wrong_set_is_refused_with_the_reason(string set, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(set)).Message);

    private static ConvexSet Read(string set) => ProblemFile.Parse(
        $"[set]\n{set}\n[variables]\ncount = 4\n[objective]\nworker = ['w']\n[run]\nbudget = 1", "p.toml").Set;
}
