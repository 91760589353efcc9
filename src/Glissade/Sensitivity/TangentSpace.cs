using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Sensitivity;

/// <summary>
/// The directions in which a point can move with its whole variables and equalities kept, and the faces and rules that
/// it is on. It finds the faces by projection, so any set will do.
/// </summary>
internal sealed class TangentSpace
{
    // A step crosses a face if its projection takes back this share of it. Less is the bend of a curved boundary.
    private const double CrossedShare = 0.01;

    // Unit vectors within this distance of a span lie in it.
    private const double Dependent = 1e-6;

    private readonly Domain domain;
    private readonly double[] point, reach;
    private readonly double[][] hull;
    private readonly Factorization normals;
    private readonly Tangent[] tangents;

    /// <param name="domain">The set.</param>
    /// <param name="point">A point of it.</param>
    /// <param name="reach">For each variable, the distance within which a face counts as touched.</param>
    public TangentSpace(Domain domain, double[] point, double[] reach)
    {
        (this.domain, this.point, this.reach) = (domain, point, Array.ConvertAll(reach, each => Numbers.Scale(each)));
        var scaled = new Factorization(point.Length, domain.AffineDimension);
        foreach (var direction in domain.HullBasis())
            scaled.TryAppend(InReaches(direction), leastDistance: 0);
        hull = [.. scaled.Basis.Select(unit => unit.Zip(this.reach, (entry, length) => entry * length).ToArray())];

        normals = new(hull.Length, hull.Length);
        tangents = [.. domain.Rules?.Linearize(point).Where(tangent => tangent.HasSlope) ?? []];
        var touched = tangents.Where(tangent => tangent.Excess + Across(tangent.Normal) > 0)
            .ToLookup(tangent => domain.Rules!.RuleOf(tangent.Side).IsEquality, tangent => tangent.Normal);
        var whole = (domain.Lattice?.Variables ?? []).Select(i => Numbers.Axis(i, point.Length)).Concat(touched[true])
            .Count(TryAppend);
        Faces.AddRange(TouchedBounds().Concat(touched[false]).Where(TryAppend));
        while (Basis().Skip(normals.Count).Select(Crossed).FirstOrDefault(face => face is not null) is { } face
            && TryAppend(face))
            Faces.Add(face);
        var basis = Basis();
        (Whole, Steps) = (basis[..whole], [.. basis[whole..normals.Count].Select(Inward), .. basis[normals.Count..]]);
        Orthogonal = basis[whole..];
    }

    /// <summary>Their outward normals.</summary>
    public List<double[]> Faces { get; } = [];

    /// <summary>Steps of one reach that span those directions. Each stays in the set, at least forwards.</summary>
    public double[][] Steps { get; }

    /// <summary>The same span, by steps that are orthonormal in reaches.</summary>
    public double[][] Orthogonal { get; }

    /// <summary>Likewise the rest of the set's affine hull.</summary>
    public double[][] Whole { get; }

    /// <summary>Whether a step changes a variable by more than rounding.</summary>
    public bool Moves(double[] step, int variable) =>
        Math.Abs(step[variable]) > Dependent * reach[variable] * Vec.Norm(InReaches(step));

    /// <summary>The multiple of an orthonormal step that a displacement holds.</summary>
    public double Coordinate(double[] step, double[] displacement) => Vec.Dot(InReaches(step), InReaches(displacement));

    /// <summary>Whether a step from the point ends in the set, or next to a curved boundary.</summary>
    public bool Allows(double[] step) => Beyond(step) is null;

    private double[] InReaches(double[] step) => [.. step.Select((entry, i) => entry / reach[i])];

    private IEnumerable<double[]> TouchedBounds() =>
        from i in Enumerable.Range(0, point.Length)
        let side = domain.Upper[i] - point[i] < reach[i] ? 1 : point[i] - domain.Lower[i] < reach[i] ? -1 : 0
        where side != 0
        select Vec.Scaled(Numbers.Axis(i, point.Length), side);

    /// <summary>How much a linear function changes over one reach.</summary>
    private double Across(double[] normal) => Vec.Norm([.. normal.Zip(reach, (a, b) => a * b)]);

    private bool TryAppend(double[] normal) =>
        normals.TryAppend(Rows.Multiply(hull, normal), Dependent * Across(normal));

    /// <summary>Steps across the normals so far, in their order, and then along all of them.</summary>
    private double[][] Basis()
    {
        var basis = new Factorization(hull.Length, hull.Length);
        foreach (var unit in normals.Basis.Concat(hull.Select((_, k) => Numbers.Axis(k, hull.Length))))
            basis.TryAppend(unit, Dependent);
        return [.. basis.Basis.Select(weights => Rows.Combine(hull, weights))];
    }

    /// <summary>The way back from one face may cross another, and is then turned to the set's centre.</summary>
    private double[] Inward(double[] outward)
    {
        double[] step = Vec.Scaled(outward, -1), central = [.. domain.Center];
        domain.Lattice?.Hold(central, point);
        Vec.Subtract(central, point, central);
        var length = Numbers.Scale(Vec.Norm(InReaches(central)));
        for (var turn = CrossedShare; turn < 1 / CrossedShare && !Allows(step); turn *= 2)
            Vec.Move(Vec.Scaled(outward, -1), turn / length, central, step);
        return Vec.Scaled(step, 1 / Vec.Norm(InReaches(step)));
    }

    private double[]? Crossed(double[] step) => Beyond(step) ?? Beyond(Vec.Scaled(step, -1));

    /// <summary>The normal of the faces that a step crosses, if any.</summary>
    private double[]? Beyond(double[] step)
    {
        double[] end = [.. point], nearest = [.. point];
        Vec.Move(point, 1, step, end);
        var length = Vec.Norm(InReaches(step));
        if (Array.Find(tangents, each => each.At(end) > CrossedShare * length * Across(each.Normal)) is { } crossed)
            return crossed.Normal;
        domain.Project(end, nearest);
        Vec.Subtract(end, nearest, end);
        return Vec.Norm(InReaches(end)) > CrossedShare * length ? end : null;
    }
}
