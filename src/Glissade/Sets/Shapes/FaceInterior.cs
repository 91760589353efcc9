using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>
/// Finds the interior of a polytope whose faces are known, with a few linear programs in place of two a dimension.
/// Each maximises the total slack of the inequalities that have had none so far. When none of them gains any, those
/// that are left are equalities, which give the affine hull, and the average of the vertices has slack in all others.
/// </summary>
internal static class FaceInterior
{
    public static Interior Find(LinearMinimizer minimize, Bounds bounds, IReadOnlyList<LinearConstraint> constraints)
    {
        var faces = Face.AllOf(constraints, bounds);
        Face[] box = [.. Enumerable.Range(0, bounds.Dimension).Where(i => bounds.Range(i) > 0)
            .Select(i => new Face([i], [1], bounds.Lower[i], bounds.Upper[i]))];
        var sides = box.Concat(faces.Where(face => face.Lower < face.Upper)).SelectMany(HalfSpace.SidesOf).ToArray();
        var (point, tight) = AverageOfVertices(minimize, bounds, sides);

        // A bound that always holds with equality pins its variable, which changes the faces that it is in.
        if (Pin(bounds, tight.IntersectBy(box, side => side.Face)) is { } pinned)
            return Find(minimize, pinned, constraints);

        var equalities = faces.Where(face => face.Lower == face.Upper).Union(tight.Select(side => side.Face)).ToArray();
        var hull = HullBasis.Across(Span(equalities, bounds), bounds);
        var center = AnalyticCenter.Find([.. sides.Except(tight)], hull, point);
        bounds.Clamp(center, center);
        // The radius is left to the shape, which measures the distance to each face.
        return new(bounds, hull, center, Radius: 0);
    }

    private static (double[] Point, HalfSpace[] Tight) AverageOfVertices(
        LinearMinimizer minimize, Bounds bounds, HalfSpace[] sides)
    {
        double[] average = new double[bounds.Dimension], direction = [.. average], vertex = [.. average];
        var (tight, thinnest, count) = (sides.ToList(), Interior.Thinnest(bounds), 0);
        do
        {
            Array.Clear(direction);
            tight.ForEach(side => side.AddNormalTo(direction, 1));
            minimize(direction, vertex);
            Vec.Blend(average, vertex, 1.0 / ++count, average);
        }
        while (tight.RemoveAll(side => side.Slack(vertex) > thinnest) > 0 && tight.Count > 0);
        return (average, [.. tight.Union(sides.Where(side => side.Slack(average) <= 0))]);
    }

    /// <summary>The box with these of its sides closed, or null if there are none.</summary>
    private static Bounds? Pin(Bounds bounds, IEnumerable<HalfSpace> sides)
    {
        double[] lower = [.. bounds.Lower], upper = [.. bounds.Upper];
        foreach (var side in sides)
            lower[side.Face.Variables[0]] = upper[side.Face.Variables[0]] = side.Bound;
        return new Bounds(lower, upper, bounds.Units) is var pinned && pinned.Free < bounds.Free ? pinned : null;
    }

    private static Factorization Span(Face[] faces, Bounds bounds)
    {
        var normals = new Factorization(bounds.Dimension, Math.Min(faces.Length, bounds.Free));
        var normal = new double[bounds.Dimension];
        foreach (var face in faces)
        {
            Array.Clear(normal);
            face.AddTo(normal, 1);
            normals.TryAppend(normal, Interior.Flat);
        }
        return normals;
    }
}
