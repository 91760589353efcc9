namespace Glissade.Sets.Projections;

/// <summary>One side of a face.</summary>
/// <param name="Face">The constraint.</param>
/// <param name="Sign">1 for its upper bound, and −1 for its lower.</param>
internal readonly record struct HalfSpace(Face Face, int Sign)
{
    public double Bound => Sign > 0 ? Face.Upper : Face.Lower;

    public static IEnumerable<HalfSpace> SidesOf(Face face) =>
        new HalfSpace[] { new(face, -1), new(face, 1) }.Where(side => double.IsFinite(side.Bound));

    /// <summary>The distance from a point to the boundary; negative outside.</summary>
    public double Slack(ReadOnlySpan<double> point) => Sign * (Bound - Face.ValueAt(point));

    /// <summary>How fast a direction uses up the slack.</summary>
    public double Rate(ReadOnlySpan<double> direction) => Sign * Face.ValueAt(direction);

    /// <summary>Adds a multiple of the outward normal to a vector.</summary>
    public void AddNormalTo(Span<double> vector, double multiple) => Face.AddTo(vector, Sign * multiple);
}
