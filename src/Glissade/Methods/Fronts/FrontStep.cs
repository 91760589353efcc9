using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>
/// Climbs to a point that a model expects to lie far beyond a front, and within the limits, by spectral projected
/// gradients (Birgin, Martínez and Raydan, 2000).
/// </summary>
internal sealed class FrontStep
{
    // A step keeps this share of its length after it has failed.
    private const double Shrinkage = 0.3;

    // A climb ends when a step promises less than this share of that over which the gain is rounded.
    private const double LeastGain = 1e-3;

    private readonly Leg leg;
    private readonly FrontModel model;

    public FrontStep(Leg leg, FrontModel model)
    {
        (this.leg, this.model, Moves) = (leg, model, new(leg, model));
        Limits = new(leg.Domain, model, Moves);
    }

    public FrontMoves Moves { get; }

    public LimitCorrection Limits { get; }

    /// <summary>Whether the model knows the variables themselves, and not only sums of them.</summary>
    public bool CanClimb => model.Features is { Numbers: > 0, AreSums: false };

    /// <summary>By its gain, were its objectives better by so many of their deviations.</summary>
    public (Rank Rank, double[] Place) Judge(Member at, Maximin front, double optimism)
    {
        var (site, hoped) = (model.Features.Of(at.Point), at.Objectives.ToArray());
        foreach (var j in optimism == 0 ? [] : front.Scale.Varying)
            hoped[j] -= optimism * model[model.Criterion.Objectives[j]].Deviation(site).Relative;
        var place = front.Scale.Of(hoped);
        return (new(Limits.Violation(at), -front.Gain(place)), place);
    }

    /// <summary>Null if no point near the end of the climb meets the rules.</summary>
    /// <param name="start">A point of the set.</param>
    /// <param name="front">What it is to gain on.</param>
    /// <param name="spacing">That of the members there.</param>
    /// <param name="steps">How many to try.</param>
    public Member? Climb(Member start, Maximin front, double spacing, int steps)
    {
        if (!CanClimb || front.Scale.Varying is [])
            return Moves.Finished(start);
        var softness = Maximin.SoftShare * Math.Max(spacing, Math.Abs(front.Gain(start)));
        (Rank Rank, double[] Weights) Merit(Member at)
        {
            var soft = front.Soft(front.Scale.Of(at.Objectives), softness);
            return (new(Limits.Violation(at), -soft.Gain), soft.Weights);
        }
        var best = Limits.Corrected(start);
        var (rank, weights) = Merit(best);
        var gradient = Gradient(best, front.Scale, weights);
        var length = softness / Maximin.SoftShare / Numbers.Scale(Moves.Product(gradient, gradient));
        for (var step = 0; step < steps && length * Moves.Product(gradient, gradient) > LeastGain * softness; step++)
        {
            leg.Domain.Checkpoint?.Invoke();
            length = Math.Min(length, Moves.Longest(gradient));
            var trial = Limits.Corrected(Moves.Descended(best, length, gradient));
            if (Merit(trial) is var merit && !merit.Rank.Beats(rank))
            {
                length *= Shrinkage;
                continue;
            }
            var next = Gradient(trial, front.Scale, merit.Weights);
            var move = Rows.Combine([trial.Point, best.Point], [1, -1]);
            var curvature = Vec.Dot(move, next) - Vec.Dot(move, gradient);
            length = curvature > 0
                ? move.Select((each, i) => each * each / Moves.Metric[i]).Sum() / curvature
                : length / Shrinkage;
            (best, rank, gradient) = (trial, merit.Rank, next);
        }
        return Moves.Finished(best);
    }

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
}
