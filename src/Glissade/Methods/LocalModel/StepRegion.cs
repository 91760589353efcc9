using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>The trust region of one leg: where its calls may go, and how it grows and shrinks.</summary>
internal sealed class StepRegion : Ellipsoid
{
    // A step in many dimensions moves each variable less, so the first radius grows with this power of their number.
    private const double FirstRadiusPower = 0.2;

    // A step is poor below the first share of its predicted decrease, and good above the second.
    private const double PoorRatio = 0.1, GoodRatio = 0.6;

    // What a poor step leaves of the radius in two dimensions. In n, where more steps are needed to learn why it was
    // poor, so many do the same as n/2. A step that is not poor leaves at least the second share.
    private const double Contraction = 0.6, LeastKept = 0.9;

    // A very short step contracts the region as one of this length does.
    private const double ShortStep = 0.3;

    // Along a step, the region grows by this power of its growth in all, and shrinks by this power of its contraction.
    private const double Elongation = 0.35, Shortening = 0.25;

    // No semi-axis grows beyond this share of the set's diameter, were all ranges equal.
    private const double LongestAxis = 0.5;

    private readonly Leg leg;
    private readonly TrustRegionParameters parameters;
    private readonly double[] perRange;
    private readonly double longest;
    private double widest = 1;

    public StepRegion(Leg leg, TrustRegionParameters parameters)
        : base(leg.Domain, leg.Start, FirstLengths(leg, parameters.FirstRadius))
    {
        (this.leg, this.parameters) = (leg, parameters);
        perRange = [.. Ranges(leg.Domain).Select(range => range > 0 ? 1 / range : 0)];
        longest = LongestAxis * leg.Domain.Fill * Math.Sqrt(perRange.Count(each => each > 0));
        FitLattice();
    }

    /// <summary>The radius, as a share of the widest so far.</summary>
    public double Narrowing => Radius / widest;

    public static bool IsPoor(double ratio) => !(ratio > PoorRatio);

    /// <summary>
    /// The point of the feasible region nearest to a step from another, no longer than that step may be.
    /// </summary>
    public double[] Place(double[] from, ReadOnlySpan<double> step)
    {
        var (origin, u) = (ToLocal(from), new double[Size]);
        Vec.Move(origin, 1, step, u);
        var point = ToPoint(u);
        Approach(from, point);
        if (Vec.Distance(ToLocal(point), origin) is > 1 and var length)
            Vec.Blend(from, point, 1 / length, point);
        Snap(point);
        return point;
    }

    public void Snap(double[] point) => leg.Region.Snap(point, leg.Held);

    /// <summary>
    /// Projects a point onto the set as shrunk about another, so that it goes only part of the way to the boundary.
    /// Many objectives are steep there, and one such value outweighs many others under noise.
    /// </summary>
    public void Approach(double[] from, double[] point)
    {
        if (parameters.BoundaryShare < 1)
        {
            Vec.Blend(from, point, 1 / parameters.BoundaryShare, point);
            leg.Domain.Project(point, point);
            Vec.Blend(from, point, parameters.BoundaryShare, point);
        }
        leg.Region.Project(point);
    }

    /// <summary>
    /// The factor for the radius after a step of some length, which gained a share of its prediction.
    /// </summary>
    public double FactorAfter(double length, double ratio) => IsPoor(ratio)
        ? Math.Cbrt(Math.Max(length, ShortStep)) * Math.Pow(Contraction, 2.0 / Math.Max(Size, 2))
        : Math.Max(ratio > GoodRatio ? parameters.Expansion * length : length, LeastKept);

    /// <summary>Multiplies the radius. Growth goes in part to the direction of a step, if there was one.</summary>
    public void Resize(double factor, ReadOnlySpan<double> step)
    {
        var along = step.IsEmpty ? 1 : Math.Pow(factor, factor > 1 ? Elongation : Shortening);
        if (along != 1)
            Stretch(step, along);
        Scale(factor / Math.Pow(along, 1.0 / Size));
        Limit(longest, perRange);
        FitLattice();
        widest = Math.Max(widest, Radius);
    }

    /// <summary>
    /// Before the centre moves: where bounds are too loose to give a variable's scale, its size does, so the region
    /// grows and shrinks with that as it would in logarithms.
    /// </summary>
    public void FollowSizes(double[] next)
    {
        if (leg.Scale.Min() >= 1)
            return;
        var growth = new SymmetricMatrix(Size);
        for (var i = 0; i < next.Length; i++)
        {
            var across = Across(i);
            if (leg.Scale[i] >= 1 || Vec.Norm(across) is not (> 0 and var width))
                continue;
            var factor = (Math.Abs(next[i]) + width) / (Math.Abs(Center[i]) + width);
            Vec.Scale(across, 1 / width, across);
            growth.AddOuter(Math.Log(factor), across);
        }
        Reshape(growth, Math.Exp);
    }

    private static IEnumerable<double> Ranges(Domain domain) =>
        Enumerable.Range(0, domain.Dimension).Select(i => domain.Upper[i] - domain.Lower[i]);

    private static double[] FirstLengths(Leg leg, double firstRadius)
    {
        var share = firstRadius * Math.Pow(leg.Domain.AffineDimension, FirstRadiusPower);
        return Vec.Scaled(leg.Extents, share);
    }

    /// <summary>Keeps the region wide enough to hold the next whole number of each whole variable.</summary>
    private void FitLattice()
    {
        foreach (var variable in leg.Held is null ? leg.Domain.Lattice?.Variables ?? [] : [])
        {
            var across = Across(variable);
            var factor = leg.Domain.Lattice!.Spacing(Center, variable) / Vec.Norm(across);
            if (factor is > 1 and < double.PositiveInfinity)
                Stretch(across, factor);
        }
    }
}
