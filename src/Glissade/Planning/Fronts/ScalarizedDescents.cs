using Glissade.Methods.Fronts;
using Glissade.Numerics;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning.Fronts;

/// <summary>
/// Short descents of the run's method, each on one objective or on the worst shortfall from a place on the front. The
/// worst shortfall reaches concave parts, which no weighted sum does (Wierzbicki, 1980).
/// </summary>
internal sealed class ScalarizedDescents(Leg leg, Method method, ExactFill fill)
{
    // A descent has so many calls for each variable and two more.
    private const int CallsPerVariable = 8, SpareVariables = 2;

    // The corner of the worst shortfall is rounded over this share of the front.
    private const double Softness = 0.05;

    // One that begins at a member looks at this share of the first scale.
    private const double LocalScale = 0.2;

    // Where descents lead, every so many go on with an end.
    private const int TurnsPerEnd = 3;

    private readonly SolverContext context = leg.Context;
    private readonly Gaps gaps = new();
    private long turns;

    /// <summary>The search over whole numbers goes by the run's own answer, and so cannot take a part.</summary>
    public bool ArePossible => leg.Domain is { Lattice: null, AffineDimension: > 0 };

    public IEnumerable<Probes> Next()
    {
        var (turn, scale, members) = (turns++, context.Ledger.Archive!.Scale, fill.Members);
        var (count, random) = (scale.Varying.Length, leg.Random[-8][turn]);
        if (turn < count || (count > 0 && !fill.CanClimb && turn % TurnsPerEnd == 0))
        {
            var end = (int)((turn < count ? turn : turn / TurnsPerEnd) % count);
            // The first end may beat all calls so far in every objective, and be a local optimum of the others.
            return turn < count && !fill.CanClimb
                ? Descend(leg.Start, reach: 1, scale, place => place[end])
                : Descend(scale.Ends(members)[end].Point, LocalScale, scale, place => place[end]);
        }
        var gap = gaps.Choose(members, new(scale, members), random).First();
        gaps.Record(gap, gap.Member.Point, gain: 0);
        var target = scale.Of(gap.Member.Objectives);
        double Merit(double[] place) => Shortfall(place, target);
        if (fill.CanClimb || count == 0)
            return Descend(RandomStart.Of(leg with { Random = random }, 1), reach: 1, scale, Merit);
        Vec.Blend(target, gap.Across ?? target, 0.5, target);
        return Descend(gap.Member.Point, LocalScale, scale, Merit);
    }

    private static double Shortfall(double[] place, double[] target)
    {
        if (place.Zip(target, (own, wanted) => own - wanted).ToArray() is not [_, ..] misses)
            return 0;
        var worst = misses.Max();
        return worst + Softness * Math.Log(misses.Sum(miss => Math.Exp((miss - worst) / Softness)));
    }

    private IEnumerable<Probes> Descend(double[] start, double reach, FrontScale scale, Func<double[], double> merit)
    {
        double Scalar(double value, ReadOnlySpan<double> outputs) =>
            double.IsNaN(value) ? value : merit(scale.Of(context.Criterion.ObjectivesOf(value, outputs)));
        IEnumerable<Probes> Scalarized(IEnumerable<Probes> steps)
        {
            foreach (var probes in steps)
            {
                yield return probes;
                for (var i = 0; i < probes.Count; i++)
                    probes.Values[i] = Scalar(probes.Values[i], probes.Outputs(i));
            }
        }

        leg.Domain.Hold(start);
        if (context.Ledger.Find(start) is null)
            yield return new Points(start.Length).Add(start, seed: 0);
        if (context.Ledger.Find(start) is not { Value: not double.NaN } call)
            yield break;
        var first = Scalar(call.Value, call.Outputs);
        var calls = CallsPerVariable * (leg.Domain.AffineDimension + SpareVariables);
        var inner = leg.From(start, first).Inner().Scaled(reach).Limited(calls) with
        {
            Scalarization = Scalar,
            ReferenceValue = first + 1,
        };
        foreach (var probes in inner.UntilIdle(inner.Within(inner.Through(Scalarized, method.Steps))))
            yield return probes;
    }
}
