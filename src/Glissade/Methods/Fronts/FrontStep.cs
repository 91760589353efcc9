using Glissade.Methods.GlobalModel;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Finds a point that a model expects to lie far beyond a front, and within the limits. It tries blends and changes of
/// some members, and then climbs from the best by spectral projected gradients (Birgin, Martínez and Raydan, 2000).
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="model">It has been fitted.</param>
internal sealed class FrontStep(Leg leg, FrontModel model)
{
    // Predictions have to be inside the limits by so many of their deviations.
    private const double Margin = 1;

    // A blend goes from one member at most this share of the way back from another.
    private const double MostBackwards = 0.7;

    // Points that are nearer than this share of the extents give no direction worth following far.
    private const double Closest = 1e-3;

    // A step is at most this share of the extents, and keeps the second share after it has failed.
    private const double LongestStep = 0.3, Shrinkage = 0.3;

    // A climb ends when a step promises less than this share of that over which the gain is rounded.
    private const double LeastGain = 1e-3;

    // A step is corrected towards the limits so often, each time by this much more than it misses them.
    private const int Corrections = 3;
    private const double Overshoot = 1.02;

    private readonly HillClimb moves = new(leg, model.Features, known: null);
    private readonly double widest = Numbers.Scale(model.Features.Extents.Max());

    // A step weighs each variable by the square of its extent.
    private double[] Metric =>
        field ??= Array.ConvertAll(model.Features.Extents, extent => Math.Pow(Numbers.Scale(extent) / widest, 2));

    /// <summary>Whether the model knows the variables themselves, and not only sums of them.</summary>
    public bool CanClimb => model.Features.Free.Length is > 0 and <= Features.MostNumbers;

    /// <summary>Blends of a member with its neighbours, and changes of it. They may break a rule.</summary>
    public IEnumerable<double[]> Starts(Gap gap, RandomKey random) => Enumerable.InfiniteSequence(0, 1).Select(k =>
    {
        var (point, partners) = (gap.Member.Point, gap.Partners);
        if (partners.Length == 0 || k % 3 == 2)
            return Changed(point, random[k]);
        var share = k < partners.Length ? 0.5 : double.Lerp(-MostBackwards, 1, random[k][0].Uniform);
        var blend = new double[point.Length];
        Vec.Blend(point, partners[(k - k / 3) % partners.Length], share, blend);
        return Admitted(blend, combination: point);
    });

    /// <summary>Further from another point, until some number has moved by a share of its extent.</summary>
    public double[] Beyond(double[] point, double[] from, double share)
    {
        var (features, moved) = (model.Features, new double[point.Length]);
        var apart = features.Free.Select(i => Math.Abs(point[i] - from[i]) / features.Extents[i]).Append(Closest);
        Vec.Blend(point, from, -share / apart.Max(), moved);
        return Admitted(moved, point);
    }

    /// <summary>With another option, or some numbers moved.</summary>
    public double[] Changed(double[] point, RandomKey random) =>
        model.Features.Count > 0 && moves.Changed(point, random) is var changed ? Admitted(changed, changed) : point;

    /// <summary>With every number moved at random, by about a share of its extent.</summary>
    public double[] Scattered(double[] point, double share, RandomKey random)
    {
        var draws = new double[point.Length];
        random.FillGaussian(draws);
        return Admitted([.. point.Select((x, i) => x + share * model.Features.Extents[i] * draws[i])], point);
    }

    /// <summary>By its gain, were its objectives better by so many of their deviations.</summary>
    public (Rank Rank, double[] Place) Judge(Member at, Maximin front, double optimism)
    {
        var (site, hoped) = (model.Features.Of(at.Point), at.Objectives.ToArray());
        foreach (var j in optimism == 0 ? [] : front.Scale.Varying)
            hoped[j] -= optimism * model[model.Criterion.Objectives[j]].Deviation(site).Relative;
        var place = front.Scale.Of(hoped);
        return (new(Violation(at), -front.Gain(place)), place);
    }

    /// <summary>Null if no point near the end of the climb meets the rules.</summary>
    /// <param name="start">A point of the set.</param>
    /// <param name="front">What it is to gain on.</param>
    /// <param name="spacing">That of the members there.</param>
    /// <param name="steps">How many to try.</param>
    public Member? Climb(Member start, Maximin front, double spacing, int steps)
    {
        if (!CanClimb || front.Scale.Varying is [])
            return Finished(start);
        var softness = Maximin.SoftShare * Math.Max(spacing, Math.Abs(front.Gain(start)));
        (Rank Rank, double[] Weights) Merit(Member at)
        {
            var soft = front.Soft(front.Scale.Of(at.Objectives), softness);
            return (new(Violation(at), -soft.Gain), soft.Weights);
        }
        var best = Corrected(start);
        var (rank, weights) = Merit(best);
        var gradient = Gradient(best, front.Scale, weights);
        var length = softness / Maximin.SoftShare / Numbers.Scale(Square(gradient));
        for (var step = 0; step < steps && length * Square(gradient) > LeastGain * softness; step++)
        {
            leg.Domain.Checkpoint?.Invoke();
            length = Math.Min(length, LongestStep * widest / Math.Sqrt(Square(gradient)));
            var trial = Corrected(Moved(best, -length, gradient));
            if (Merit(trial) is var merit && !merit.Rank.Beats(rank))
            {
                length *= Shrinkage;
                continue;
            }
            var next = Gradient(trial, front.Scale, merit.Weights);
            var move = Rows.Combine([trial.Point, best.Point], [1, -1]);
            var curvature = Vec.Dot(move, next) - Vec.Dot(move, gradient);
            length = curvature > 0
                ? move.Select((each, i) => each * each / Metric[i]).Sum() / curvature
                : length / Shrinkage;
            (best, rank, gradient) = (trial, merit.Rank, next);
        }
        return Finished(best);
    }

    /// <summary>The nearest point that may be called. Null if none was found.</summary>
    public Member? Finished(Member at)
    {
        if (leg.Domain is { Lattice: null, Rules: null })
            return at;
        var point = Admitted(at.Point, at.Point);
        return leg.Region.TryMeetRules(point) ? model.Predict(point) : null;
    }

    public double Violation(Member at) => model.Limits.Sum(limit => Excess(at, limit));

    /// <summary>A point of the set near another, with whole variables whole.</summary>
    private double[] Admitted(double[] point, double[] combination)
    {
        double[] nearest = [.. point];
        Project(nearest);
        return leg.Domain.Snap(nearest, combination);
    }

    private double Square(double[] gradient) => Vec.Dot(gradient, Step(gradient, multiple: 1));

    private double[] Step(double[] gradient, double multiple)
    {
        var step = Vec.Scaled(gradient, multiple);
        Vec.Multiply(step, Metric, step);
        return step;
    }

    private double Excess(Member at, int limit) =>
        Math.Max(model.Miss(at, limit, Margin), 0) / Numbers.Scale(model[model.Criterion.ResponseOf(limit)].Range);

    private double[] Gradient(Member at, FrontScale scale, double[] weights)
    {
        var terms = new (Response, double)[weights.Length];
        for (var k = 0; k < terms.Length; k++)
        {
            var objective = model.Criterion.Objectives[scale.Varying[k]];
            var weight = (weights[k] + FrontScale.Mixing) / scale.RangeOf(scale.Varying[k]);
            terms[k] = (objective, model.Criterion.SignOf(objective) * weight);
        }
        return model.Gradient(at, terms);
    }

    /// <summary>Newton steps on the limit that is missed most.</summary>
    private Member Corrected(Member at)
    {
        for (var k = 0; k < Corrections && model.Limits.Length > 0; k++)
        {
            var limit = model.Limits is [var only] ? only : model.Limits.MaxBy(each => Excess(at, each));
            if (model.Miss(at, limit, Margin) is not (> 0 and var miss))
                break;
            var response = model.Criterion.ResponseOf(limit);
            var unit = Numbers.Scale(model[response].Range);
            var gradient = model.Gradient(at, [(response, model.Criterion.SideOf(limit) / unit)]);
            for (var i = 0; i < gradient.Length; i++)
                gradient[i] *= at.Point[i] == (gradient[i] > 0 ? leg.Domain.Lower : leg.Domain.Upper)[i] ? 0 : 1;
            var slope = Math.Sqrt(Square(gradient));
            at = Moved(at, -Math.Min(Overshoot * miss / unit / slope, LongestStep * widest) / slope, gradient);
        }
        return at;
    }

    private Member Moved(Member from, double multiple, double[] gradient)
    {
        var point = Step(gradient, multiple);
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
            var length = Vec.Distance(point, from.Point);
            leg.Domain.MinimizeLinear(Vec.Scaled(gradient, -multiple), point);
            Vec.Blend(from.Point, point, double.MinNumber(length / Vec.Distance(point, from.Point), 1), point);
        }
        leg.Domain.Choices.Copy(from.Point, point);
        if (leg.Domain is { Rules: not null, Lattice: null } && !leg.Region.TryMeetRules(point))
            return from;
        return model.Predict(point);
    }

    private void Project(double[] point)
    {
        if (!leg.Domain.TryProject(point, Metric, point))
            leg.Domain.Project(point, point);
    }
}
