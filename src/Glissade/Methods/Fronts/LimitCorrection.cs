using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.Fronts;

/// <summary>Moves points onto the limits on outputs, by Newton steps on a front's model.</summary>
internal sealed class LimitCorrection(Domain domain, FrontModel model, FrontMoves moves)
{
    // Predictions have to be inside the limits by so many of their deviations. None would hit an equality, so they may
    // miss that by the second share of its output's usual range.
    private const double Margin = 1, EqualityRoom = 1e-4;

    // A prediction gets so many steps. A call, which has to meet an equality to its tolerance, gets the second number.
    private const int StepsOfPrediction = 3, StepsOfCall = 12;

    // A step goes this much farther than the miss asks. From a call it aims inside by the second share of its miss.
    private const double Overshoot = 1.02, Inside = 0.1;

    // Keeps the equations regular where limits are parallel.
    private const double Ridge = 1e-6;

    private readonly Criterion criterion = model.Criterion;

    public double Violation(Member at) => model.Limits.Sum(limit => Math.Max(Miss(at, limit), 0) / UnitOf(limit));

    public Member Corrected(Member at) => Corrected(at, Miss, StepsOfPrediction, holdsWhole: false);

    /// <summary>A point to call after one that has missed. The model's errors there are taken to hold nearby.</summary>
    /// <param name="latest">That call.</param>
    /// <param name="before">The one that it was meant to mend, if any.</param>
    public Member? Restored(Call latest, Call? before)
    {
        var call = before is null ? latest : Secant(latest, before);
        var first = model.Predict(call.Point);
        double MissOfCall(Member at, int limit)
        {
            var response = criterion.ResponseOf(limit);
            var (called, change) = (response.Of(call), response.Of(at.Call) - response.Of(first.Call));
            var room = Math.Clamp(Inside * criterion.Miss(limit, called), 0, criterion.HalfWidth(limit) / 2);
            return criterion.Miss(limit, called + change) + room;
        }
        return moves.Finished(Corrected(first, MissOfCall, StepsOfCall, holdsWhole: true));
    }

    /// <summary>
    /// What a call would give where the line through two comes nearest to the equalities. That makes up for wrong
    /// slopes in the model, as in Anderson acceleration.
    /// </summary>
    private Call Secant(Call latest, Call before)
    {
        double[] Offsets(Call call) =>
        [
            .. from limit in model.Limits
               where criterion.IsEquality(limit)
               let miss = criterion.Miss(limit, criterion.ResponseOf(limit).Of(call))
               select (miss + criterion.HalfWidth(limit)) / UnitOf(limit),
        ];
        var (own, fall) = (Offsets(latest), Offsets(before));
        Vec.Subtract(own, fall, fall);
        if (Vec.Dot(own, fall) / Vec.Dot(fall, fall) is not (>= -1 and <= 1 and var share))
            return latest;
        var outputs = new double[latest.Outputs.Length];
        Vec.Blend(latest.Outputs, before.Outputs, share, outputs);
        return latest with { Point = moves.Blend(latest.Point, before.Point, share), Outputs = outputs };
    }

    private double UnitOf(int limit) => Numbers.Scale(model[criterion.ResponseOf(limit)].Range);

    private double Miss(Member at, int limit) =>
        model.Miss(at, limit, Margin) - (criterion.IsEquality(limit) ? EqualityRoom * UnitOf(limit) : 0);

    /// <summary>Each step is the shortest that meets the limit which is missed most, and every equality.</summary>
    private Member Corrected(Member at, Func<Member, int, double> missOf, int steps, bool holdsWhole)
    {
        for (var k = 0; k < steps && model.Limits.Length > 0; k++)
        {
            var misses = model.Limits.Select(limit => (Limit: limit, Share: missOf(at, limit) / UnitOf(limit)))
                .OrderByDescending(each => each.Share).DistinctBy(each => criterion.OutputOf(each.Limit))
                .Where((each, place) => place == 0 || criterion.IsEquality(each.Limit)).ToArray();
            if (misses[0].Share is not > 0)
                break;
            var slopes = Array.ConvertAll(misses, each => FreeGradient(at, each.Limit, holdsWhole));
            if (SumWith(slopes, Array.ConvertAll(misses, each => Overshoot * Math.Max(each.Share, 0))) is not { } sum)
                break;
            at = moves.Descended(at, Math.Min(moves.Longest(sum), 1), sum);
        }
        return at;
    }

    /// <summary>The sum of multiples of some gradients that has given products with them, if there is one.</summary>
    private double[]? SumWith(double[][] gradients, double[] products)
    {
        var gram = new Cholesky();
        var rows = gram.Reset(gradients.Length);
        for (var a = 0; a < gradients.Length; a++)
        {
            for (var b = a; b < gradients.Length; b++)
                rows[a][b] = moves.Product(gradients[a], gradients[b]) * (a == b ? 1 + Ridge : 1);
        }
        if (!gram.TryFactorize())
            return null;
        gram.Solve(products);
        return Rows.Combine(gradients, products);
    }

    private double[] FreeGradient(Member at, int limit, bool holdsWhole)
    {
        var gradient = model.Gradient(at, [(criterion.ResponseOf(limit), criterion.SideOf(limit) / UnitOf(limit))]);
        for (var i = 0; i < gradient.Length; i++)
        {
            var isAtBound = at.Point[i] == (gradient[i] > 0 ? domain.Lower : domain.Upper)[i];
            gradient[i] *= isAtBound || (holdsWhole && domain.LevelsOf(i) is not null) ? 0 : 1;
        }
        return gradient;
    }
}
