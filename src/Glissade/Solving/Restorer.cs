using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Solving;

/// <summary>
/// Moves a point of the set to one nearby that meets the rules, by Newton's method: each step projects it onto their
/// tangents, or goes to where they are least broken.
/// </summary>
internal sealed class Restorer(Domain domain, Rules rules)
{
    private const int MostSteps = 25, MostHalvings = 3;

    // A step has to leave less than this share of the violation.
    private const double MostLeft = 0.9;

    // The tangents of a convex rule all lie outside it, so a step goes this share of its length beyond them, and at
    // least the second share of the point's size.
    private const double Overshoot = 1e-3, Rounding = 1e-15;

    // A step is at most so many times the distance to the farthest tangent, as into a narrow wedge.
    private const double LongestStep = 1e5;

    // Whole variables are rounded so many times. Then single steps in them mend what the tangents still show.
    private const int MostRoundings = 3, MostMoves = 30;

    /// <summary>False, with the point anywhere in the set, if none was found. It keeps its combination.</summary>
    /// <param name="point">Its whole variables are whole.</param>
    /// <param name="holdsWhole">Whether they have to stay as they are.</param>
    /// <param name="clearance">The distance to keep from each edge, if it can.</param>
    public bool TryRestore(double[] point, bool holdsWhole, double clearance = 0) =>
        (clearance == 0 && rules.Allow(point)) || domain.Holding(point, () =>
            TryContinuous(point, clearance)
                || (!holdsWhole && domain.Lattice is { } lattice && TryWhole(point, lattice)));

    private bool TryContinuous(double[] point, double clearance)
    {
        if (domain.AffineDimension == 0 || domain.Lattice is { IsMixed: false })
            return rules.Allow(point);
        double[] current = [.. point];
        for (var k = 0; k < MostSteps && !((k > 0 || clearance == 0) && rules.Allow(current)); k++)
        {
            var tangents = rules.Linearize(current);
            if (Project(current, tangents, domain.Lattice?.Variables ?? [], clearance) is not { } next)
                break;
            var before = Violation(tangents, tangent => tangent.Excess);
            for (var halvings = 0; ; halvings++)
            {
                domain.Lattice?.Hold(next, point);
                var excesses = rules.Excesses(next);
                var after = Violation(tangents, tangent => excesses[tangent.Side]);
                if (after <= MostLeft * before)
                    break;
                if (halvings == MostHalvings)
                    return rules.Allow(point);
                Vec.Blend(current, next, 0.5, next);
            }
            current = next;
        }
        if (!rules.Allow(current))
            return rules.Allow(point);
        current.CopyTo(point);
        return true;
    }

    private bool TryWhole(double[] point, Lattice lattice)
    {
        for (var k = 0; k < MostRoundings; k++)
        {
            var tangents = rules.Linearize(point);
            if (Project(point, tangents, held: [], clearance: 0) is not { } next)
                return false;
            lattice.Round(next);
            for (var (moves, last) = (0, Array.Empty<double>()); moves < MostMoves && next != last; moves++)
            {
                last = next;
                next = lattice.Neighbors(last).Prepend(last).MinBy(near => Violation(tangents, each => each.At(near)))!;
            }
            if (next.SequenceEqual(point))
                return false;
            next.CopyTo(point);
            if (TryContinuous(point, clearance: 0))
                return true;
        }
        return false;
    }

    /// <summary>The sum of the distances beyond the tangents. NaN if a rule has lost its value.</summary>
    private static double Violation(Tangent[] tangents, Func<Tangent, double> excess) =>
        tangents.Sum(tangent => Math.Max(excess(tangent), 0) / (tangent.HasSlope ? Vec.Norm(tangent.Normal) : 1));

    /// <summary>Null if the point is clear of them all, or no free variable can help a broken one.</summary>
    private double[]? Project(double[] point, Tangent[] tangents, int[] held, double clearance)
    {
        var (metric, whitened) = (new HeldMetric(domain, held), new double[point.Length]);
        List<(Tangent Tangent, double Slope)> sloping = [];
        foreach (var tangent in tangents)
        {
            metric.Whiten(tangent.Normal, whitened);
            if (tangent.HasSlope && Vec.Norm(whitened) is var slope && slope > Rounding * Vec.Norm(tangent.Normal))
                sloping.Add((tangent, slope));
        }
        var broken = rules.Broken([.. tangents.Select(tangent => tangent.Excess)]);
        if (sloping.Count == 0 || broken.Except(sloping.Select(each => each.Tangent.Side)).Any())
            return null;

        var farthest = sloping.Max(each => each.Tangent.Excess / each.Slope);
        var margin = clearance + Overshoot * Math.Max(farthest, 0);
        if (!(farthest + margin > 0))
            return null;
        var planes = new PlaneModel(point) { Planes = { new(point, 0, new double[point.Length], CutKind.Plane) } };
        foreach (var (tangent, slope) in sloping)
        {
            var normal = Vec.Scaled(tangent.Normal, 1 / slope);
            var room = margin + Rounding * normal.Zip(point, (entry, x) => Math.Abs(entry * x)).Sum();
            var level = tangent.Excess / slope + (rules.RuleOf(tangent.Side).IsEquality ? 0 : room);
            planes.Planes.Add(new(point, level, normal, CutKind.Plane) { Level = level });
        }
        var (step, next) = (new ProximalStep(domain, metric, planes), point.ToArray());
        step.Refresh();
        step.Solve(Math.Min(LongestStep * planes.Planes.Max(plane => plane.Level), domain.Diameter()), next);
        return next;
    }

    /// <summary>The Euclidean norm on the other variables than some.</summary>
    private sealed class HeldMetric(Domain domain, int[] held) : Metric(domain)
    {
        public override void Whiten(ReadOnlySpan<double> gradient, Span<double> whitened)
        {
            base.Whiten(gradient, whitened);
            foreach (var i in held)
                whitened[i] = 0;
        }

        public override void Color(ReadOnlySpan<double> whitened, Span<double> step) => base.Whiten(whitened, step);
    }
}
