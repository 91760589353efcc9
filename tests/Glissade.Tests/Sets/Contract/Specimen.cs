using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Tests.Sets;

/// <summary>
/// A set drawn from the gallery, and a run's view of it: with its shortcuts, or through an oracle alone.
/// </summary>
internal sealed class Specimen
{
    public Specimen(string kind, bool isOpaque, int seed)
    {
        Random = new(seed);
        Known = Gallery.Kinds[kind](Random);
        Set = isOpaque ? ConvexSet.FromLinearMinimizer(Known.Dimension, Known.MinimizeLinear) : Known;
        Domain = new(Set);
    }

    public static TheoryData<string> Kinds => [.. Gallery.Kinds.Keys];

    public static IEnumerable<object[]> Views =>
        Gallery.Kinds.Keys.SelectMany(kind => new object[][] { [kind, false], [kind, true] });

    public Random Random { get; }

    /// <summary>The set itself, which judges membership by its definition.</summary>
    public ConvexSet Known { get; }

    public ConvexSet Set { get; }

    public Domain Domain { get; }

    public static IEnumerable<Specimen> Draw(string kind, bool isOpaque = false) =>
        Enumerable.Range(0, 3).Select(seed => new Specimen(kind, isOpaque, seed));

    public double[] Direction() => Random.Vector(Set.Dimension, -1, 1);

    public double[] UnitDirectionInHull()
    {
        var direction = Direction();
        Domain.KeepInHull(direction);
        Vec.Scale(direction, 1 / Vec.Norm(direction), direction);
        return direction;
    }

    public double[] Vertex(double[] direction)
    {
        var vertex = new double[Set.Dimension];
        Domain.MinimizeLinear(direction, vertex);
        return vertex;
    }

    /// <summary>A mixture of one to four vertices.</summary>
    public double[] Member()
    {
        var point = Vertex(Direction());
        for (var more = Random.Next(4); more > 0; more--)
            Vec.Blend(point, Vertex(Direction()), Random.NextDouble(), point);
        return point;
    }

    /// <summary>A point about this many diameters from a member.</summary>
    public double[] Near(double diameters) => Member().Plus(diameters * Domain.Diameter(), Direction());

    public void AssertMember(double[] point, double tolerance = 1e-12)
    {
        double[] user = [.. point];
        Domain.ToUser(user, holdBounds: false);
        Assert.True(Known.Contains(user, tolerance), $"({string.Join(", ", user)}) is outside the set.");
    }
}

internal static class Vectors
{
    public static double[] Vector(this Random random, int length, double least, double most) =>
        [.. Enumerable.Range(0, length).Select(_ => least + (most - least) * random.NextDouble())];

    public static double[] Plus(this double[] x, double step, double[] direction) =>
        [.. x.Zip(direction, (start, rate) => start + step * rate)];

    public static double[] Vertex(this ConvexSet set, params double[] direction)
    {
        var vertex = new double[set.Dimension];
        Array.Fill(vertex, double.NaN);
        set.MinimizeLinear(direction, vertex);
        return vertex;
    }
}
