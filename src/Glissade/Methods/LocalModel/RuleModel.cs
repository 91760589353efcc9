using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Methods.LocalModel;

/// <summary>What the rules add to a Newton step: their tangents, and their curvature in the Lagrangian.</summary>
internal sealed class RuleModel(Domain domain, Rules rules, Ellipsoid region)
{
    // A tangent matters if it passes within so many radii of the centre.
    private const double Reach = 4;

    // A point is on a rule within this share of the radius. The curvature across is so many times the most negative.
    private const double Touching = 1e-3, Stiffness = 1000;

    private readonly int[] continuous =
        [.. Enumerable.Range(0, domain.Dimension)
            .Where(i => domain.Lower[i] < domain.Upper[i] && domain.LevelsOf(i) is null)];

    private readonly double[] multipliers = new double[rules.Sides];
    private (int Side, Cut Face)[] faces = [];
    private (double[] Center, SymmetricMatrix[] Hessians) curvature = ([], []);

    /// <summary>Whether a step could not be restored to them, so that its small gain shows nothing.</summary>
    public bool HasBlocked { get; set; }

    /// <summary>The directions, in local coordinates, in which equalities let no sample lie.</summary>
    public IEnumerable<double[]> Forbidden => rules.Linearize(region.Center)
        .Where(tangent => tangent.HasSlope && rules.RuleOf(tangent.Side).IsEquality)
        .Select(tangent => Rows.Multiply(region.Axes, tangent.Normal));

    /// <param name="u">Where they touch, in local coordinates.</param>
    public Cut[] Tangents(double[] u)
    {
        var point = region.ToPoint(u);
        faces =
        [
            .. from tangent in rules.Linearize(point)
               where tangent.HasSlope
               let face = Cut.Of(tangent, region.Center)
               where face.Level + Reach * Vec.Norm(Rows.Multiply(region.Axes, face.Normal)) > 0
               select (tangent.Side, face),
        ];
        return Array.ConvertAll(faces, each => each.Face);
    }

    /// <summary>
    /// At an optimum the Lagrangian is convex only along the rules that bind, and a shift of it all would make steps
    /// along them creep. So it is stiffened across those that the latest tangents touch (Nocedal and Wright, 17.3).
    /// </summary>
    public void Convexify(SymmetricMatrix hessian)
    {
        var normals = new Factorization(region.Size, region.Size);
        foreach (var (_, face) in faces.Where(each => multipliers[each.Side] > 0))
        {
            var normal = Rows.Multiply(region.Axes, face.Normal);
            if (-face.Height <= Touching * Vec.Norm(normal) && !normals.IsFull)
                normals.TryAppend(normal, Touching * Touching * Vec.Norm(normal));
        }
        var least = normals.Count > 0 && double.IsFinite(hessian.Trace) ? hessian.Decompose().Values.Min() : 0;
        foreach (var normal in least < 0 ? normals.Basis : [])
            hessian.AddOuter(-Stiffness * least, normal);
    }

    /// <summary>From the weights of the latest tangents in a step.</summary>
    public void SetMultipliers(ActiveCuts active)
    {
        Array.Clear(multipliers);
        foreach (var (side, face) in faces)
            multipliers[side] = active.WeightOf(face);
    }

    public void AddCurvature(SymmetricMatrix hessian)
    {
        if (continuous.Length == 0 || !Array.Exists(multipliers, multiplier => multiplier > 0))
            return;
        if (!curvature.Center.SequenceEqual(region.Center))
            curvature = ([.. region.Center], rules.Hessians(region.Center, continuous));
        var sum = new SymmetricMatrix(continuous.Length);
        foreach (var (multiplier, own) in multipliers.Zip(curvature.Hessians).Where(each => each.First > 0))
            sum.Add(multiplier, own);
        double[][] axes = [.. region.Axes.ToArray().Select(axis => Array.ConvertAll(continuous, i => axis[i]))];
        var bent = Array.ConvertAll(axes, axis => Rows.Multiply(sum.Rows, axis));
        if (Array.TrueForAll(bent, row => Numbers.AreFinite(row)))
            hessian.Add(1, SymmetricMatrix.Of(axes.Length, (i, j) => Vec.Dot(axes[i], bent[j])));
    }
}
