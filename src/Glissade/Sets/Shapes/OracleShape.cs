using Glissade.Numerics;
using Glissade.Sets.Projections;

namespace Glissade.Sets.Shapes;

/// <summary>A set's own way to the nearest point, in the user's units. False if it has none.</summary>
internal delegate bool Projector(ReadOnlySpan<double> point, Span<double> nearest);

/// <summary>
/// Any set: all that it needs comes from linear minimisation, and it takes what shortcuts are offered.
/// </summary>
internal sealed class OracleShape : SingleShape
{
    private readonly OracleGeometry geometry;
    private readonly ActiveSet activeSet;
    private readonly Projector? shortcut;
    private readonly double[] scratch;

    // The faces of a polytope, each with the most that a step of length 1 in the hull moves towards it.
    private readonly (Face Face, double Reach)[]? faces;

    public OracleShape(
        LinearMinimizer minimize, OracleGeometry geometry, IReadOnlyList<LinearConstraint>? constraints,
        Projector project)
        : base(minimize, geometry.Bounds)
    {
        (this.geometry, scratch) = (geometry, new double[Dimension]);
        (AffineDimension, Center) = (geometry.AffineDimension, geometry.Center);
        Widths = (geometry.Width, double.PositiveInfinity);
        if (constraints is not null)
        {
            var all = Face.AllOf(constraints, Bounds);
            faces = [.. all.Select(face => (face, Reach: Reach(face))).Where(each => each.Reach > Interior.Flat)];
            shortcut = new DualNewton(all, Bounds).TryProject;
        }
        if (Bounds.Units is null && project(Center, scratch))
            shortcut = project;
        HasCheapProjection = shortcut is not null;
        InnerRadius = AffineDimension > 0 ? Math.Max(geometry.InnerRadius, Depth(Center)) : 0;
        activeSet = new(this);
    }

    public override bool KnowsOutside => faces is not null;

    public override long LinearMinimizations => geometry.LinearMinimizations + base.LinearMinimizations;

    public override bool Project(
        ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> nearest, double tolerance)
    {
        if (shortcut is null || !shortcut(point, scratch) || !Numbers.AreFinite(scratch))
            return activeSet.Project(point, nearest, tolerance);
        scratch.CopyTo(nearest);
        return true;
    }

    public override void KeepInHull(Span<double> direction) => geometry.KeepInHull(direction);

    public override double Clearance(ReadOnlySpan<double> point) =>
        faces is null ? Bounds.Clearance(point) : Depth(point);

    public override double Depth(ReadOnlySpan<double> point)
    {
        if (faces is null)
            return geometry.InnerRadius - Vec.Distance(point, Center);
        var depth = Bounds.Clearance(point);
        foreach (var (face, reach) in faces)
        {
            var value = face.ValueAt(point);
            depth = Math.Min(depth, Math.Min(value - face.Lower, face.Upper - value) / reach);
        }
        return depth;
    }

    public override double WorstViolation(ReadOnlySpan<double> point, Span<double> normal)
    {
        (Face? Face, double Scale, double Distance) worst = default;
        foreach (var (face, reach) in faces ?? [])
        {
            var value = face.ValueAt(point);
            var excess = (value - Math.Clamp(value, face.Lower, face.Upper)) / reach;
            if (Math.Abs(excess) > worst.Distance)
                worst = (face, Math.Sign(excess) / reach, Math.Abs(excess));
        }
        if (worst.Face is null)
            return 0;
        normal.Clear();
        worst.Face.AddTo(normal, worst.Scale);
        KeepInHull(normal);
        return worst.Distance;
    }

    private double Reach(Face face)
    {
        Array.Clear(scratch);
        face.AddTo(scratch, 1);
        KeepInHull(scratch);
        return Vec.Norm(scratch);
    }
}
