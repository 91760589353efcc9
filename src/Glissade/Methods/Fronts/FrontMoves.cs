using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>The ways from a member of a front to other points of the set. Those may break a rule.</summary>
/// <param name="leg">The search.</param>
/// <param name="model">It has been fitted.</param>
internal sealed class FrontMoves(Leg leg, FrontModel model)
{
    // A blend goes from one member at most this share of the way back from another.
    private const double MostBackwards = 0.7;

    // Points that are nearer than this share of the extents give no direction worth following far.
    private const double Closest = 1e-3;

    // A step along a gradient is at most this share of the extents.
    private const double LongestStep = 0.3;

    private readonly HillClimb changes = new(leg, model.Features, known: null);
    private readonly double widest = Numbers.Scale(model.Features.Extents.Max());

    /// <summary>A step weighs each variable by the square of its extent.</summary>
    public double[] Metric =>
        field ??= Array.ConvertAll(model.Features.Extents, extent => Math.Pow(Numbers.Scale(extent) / widest, 2));

    /// <summary>Blends of a member with its neighbours, and changes of it.</summary>
    public IEnumerable<double[]> Starts(Gap gap, RandomKey random) => Enumerable.InfiniteSequence(0, 1).Select(k =>
    {
        var (point, partners) = (gap.Member.Point, gap.Partners);
        if (partners.Length == 0 || k % 3 == 2)
            return Changed(point, random[k]);
        var share = k < partners.Length ? 0.5 : double.Lerp(-MostBackwards, 1, random[k][0].Uniform);
        return Blend(point, partners[(k - k / 3) % partners.Length], share);
    });

    /// <summary>A share of the way to another point, which may be negative. The options stay.</summary>
    public double[] Blend(double[] point, double[] other, double share)
    {
        var blend = new double[point.Length];
        Vec.Blend(point, other, share, blend);
        return Admitted(blend, combination: point);
    }

    /// <summary>Further from another point, until some number has moved by a share of its extent.</summary>
    public double[] Beyond(double[] point, double[] from, double share)
    {
        var features = model.Features;
        var apart = features.Free.Select(i => Math.Abs(point[i] - from[i]) / features.Extents[i]).Append(Closest);
        return Blend(point, from, -share / apart.Max());
    }

    /// <summary>With another option, or some numbers moved.</summary>
    public double[] Changed(double[] point, RandomKey random) =>
        model.Features.Count > 0 && changes.Changed(point, random) is var changed ? Admitted(changed, changed) : point;

    /// <summary>With every number moved at random, by about a share of its extent.</summary>
    public double[] Scattered(double[] point, double share, RandomKey random)
    {
        var draws = new double[point.Length];
        random.FillGaussian(draws);
        return Admitted([.. point.Select((x, i) => x + share * model.Features.Extents[i] * draws[i])], point);
    }

    /// <summary>The nearest point that may be called. Null if none was found.</summary>
    public Member? Finished(Member at)
    {
        if (leg.Domain is { Lattice: null, Rules: null })
            return at;
        var point = Admitted(at.Point, at.Point);
        return leg.Region.TryMeetRules(point) ? model.Predict(point) : null;
    }

    /// <summary>The product of two gradients, in the metric.</summary>
    public double Product(double[] one, double[] other) => Vec.Dot(one, Step(other, multiple: 1));

    /// <summary>The largest multiple of a gradient that is a step.</summary>
    public double Longest(double[] gradient) => LongestStep * widest / Math.Sqrt(Product(gradient, gradient));

    /// <summary>A projected step against a gradient. Whole variables need not stay whole.</summary>
    public Member Descended(Member from, double length, double[] gradient)
    {
        var point = Step(gradient, -length);
        Vec.Move(point, 1, from.Point, point);
        if (!Numbers.AreFinite(point))
            return from;
        if (leg.Domain.HasCheapProjection)
        {
            Project(point);
        }
        else
        {
            // A step of Frank and Wolfe, as long as that one.
            var distance = Vec.Distance(point, from.Point);
            leg.Domain.MinimizeLinear(Vec.Scaled(gradient, length), point);
            Vec.Blend(from.Point, point, double.MinNumber(distance / Vec.Distance(point, from.Point), 1), point);
        }
        leg.Domain.Choices.Copy(from.Point, point);
        if (leg.Domain is { Rules: not null, Lattice: null } && !leg.Region.TryMeetRules(point))
            return from;
        return model.Predict(point);
    }

    private double[] Step(double[] gradient, double multiple)
    {
        var step = Vec.Scaled(gradient, multiple);
        Vec.Multiply(step, Metric, step);
        return step;
    }

    /// <summary>A point of the set near another, with whole variables whole.</summary>
    private double[] Admitted(double[] point, double[] combination)
    {
        double[] nearest = [.. point];
        Project(nearest);
        return leg.Domain.Snap(nearest, combination);
    }

    private void Project(double[] point)
    {
        if (!leg.Domain.TryProject(point, Metric, point))
            leg.Domain.Project(point, point);
    }
}
