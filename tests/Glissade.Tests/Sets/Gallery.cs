namespace Glissade.Tests.Sets;

/// <summary>The kinds of set that the tests under Contract are run on, each drawn at random.</summary>
internal static class Gallery
{
    public static readonly Dictionary<string, Func<Random, ConvexSet>> Kinds = new()
    {
        ["box"] = random => new Box(random.Vector(5, -2, 0), random.Vector(5, 1, 2)),
        ["box with pinned and narrow variables"] = _ => new Box([0, 2, -1e6, 5, 0.1], [1e-6, 2, 1e6, 6, 0.1]),
        ["simplex"] = random => new Simplex(random.Next(2, 12), total: 100 * random.NextDouble()),
        ["bounded simplex"] = random => new Simplex(random.Vector(9, -0.1, 0.1), random.Vector(9, 0.15, 0.5)),
        ["at-most simplex"] = random => new Simplex(random.Next(1, 8), 3, 0.1, 0.5 + 3 * random.NextDouble(), true),
        ["nearly full simplex"] = _ => new Simplex(4, total: 0.99, upper: 0.25),
        ["stretched simplex"] = random =>
            new Simplex([0, 0, 0.1, 0, 0.2], [1e-4, 0.01, 0.1, 5, 0.9], atMost: random.Next(2) == 0),
        ["l1 ball"] = random => new L1Ball(random.Vector(random.Next(1, 11), -5, 5), 2),
        ["l2 ball"] = random => new L2Ball(random.Vector(random.Next(1, 7), -5, 5), 0.5),
        ["lp ball below 2"] = random => new LpBall(random.Vector(4, -1, 1), 1.1 + 0.8 * random.NextDouble(), 3),
        ["lp ball above 2"] = random => new LpBall(random.Vector(4, -1, 1), 2.1 + 8 * random.NextDouble(), 3),
        ["max-norm ball"] = random => new LpBall(random.Vector(3, -1, 1), double.PositiveInfinity, 3),
        ["k-sparse"] = random => new KSparse(9, random.Next(1, 10), 0.7),
        ["nuclear ball"] = random => new NuclearBall(random.Next(1, 4), random.Next(1, 4), 2),
        ["spectraplex"] = random => new Spectraplex(random.Next(2, 4), 3),
        ["birkhoff"] = random => new Birkhoff(random.Next(2, 6)),
        ["hull"] = random => new ConvexHull([.. Enumerable.Range(0, 15).Select(_ => random.Vector(4, -1, 3))]),
        ["flat hull"] = random => new ConvexHull(
            [.. Enumerable.Range(0, random.Next(2, 6))
                .Select(_ => (double[])[.. random.Vector(5, -1, 3), 0.3, 1e-5 * random.NextDouble()])]),
        ["product"] = random => new ProductSet(
            new Simplex(3), new L2Ball(2, 1e-3), new Box(1, 4, 4),
            new ConvexHull([0, 1], [2, 0], random.Vector(2, 4, 5))),
        ["product of polytopes"] = _ =>
            new ProductSet(new Simplex(3, 1e3), new L1Ball(2, 1), new Box([0, 0], [1, 1e-3])),
    };
}
