using Glissade.Polytopes;
using static Glissade.LinearConstraint;

namespace Glissade.Tests.Sets;

/// <summary>The kinds of polytope that the tests under Contract are run on, each drawn at random.</summary>
internal static class Gallery
{
    private const double Infinity = double.PositiveInfinity;

    public static readonly Dictionary<string, Func<Random, ConvexSet>> Kinds = new()
    {
        ["box with cuts and an equality"] = random => new Polytope(
            6, -1, 1, [.. Cuts(random, 6, 4), Exactly(random.Vector(6, -1, 1), 0.1)]),
        ["many cuts and no bounds"] = random => new Polytope(3, -Infinity, Infinity, Cuts(random, 3, 40)),
        ["hidden and repeated equalities"] = _ => new Polytope(
            6, 0, Infinity,
            AtMost([1, 1, 1, 0, 0, 0], 1), AtLeast([3, 3, 3, 0, 0, 0], 3), AtMost([0, 0, 0, 1, 1, 0], 0),
            Exactly([0.1, 0, 0, 0, 0, -1], 0), Exactly([1, 0, 0, 0, 0, -10], 0), AtMost([0, 0, 0, 0, 0, 0], 1)),
        ["pinned at zero by cancellation"] = random =>
        {
            double[] row = random.Vector(4, 0.1, 1), other = random.Vector(4, -1, 1);
            return new Polytope(
                5, -1, 1, Exactly([.. row, 0.3], 0.7), AtMost([.. other, 0.2], 0.9),
                Exactly([.. row.Select(coefficient => 4 * coefficient), 0.9], 2.8));
        },
        ["farads and ohms"] = _ => new Polytope([1e-12, 1e3], [1e-9, 1e7], AtMost([1e9, 1e-7], 1.2)),
        ["billions that only constraints limit"] = random => new Polytope(
            4, 0, Infinity, Exactly(random.Vector(4, 0.5, 1), 7e11), AtLeast([0.3, 0.7, 0, -0.1], 1e11)),
        ["stretched"] = _ => new Polytope(
            [0, 0, 2, -5], [1e-6, 1e6, 2, 1e9], AtMost([1e6, 1e-6, 1, 0], 3.5), new([0, 1e-6, 0, 1], -1, 1)),
    };

    private static LinearConstraint[] Cuts(Random random, int dimension, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => AtMost(random.Vector(dimension, -1, 1), 0.5 + random.NextDouble()))];
}
