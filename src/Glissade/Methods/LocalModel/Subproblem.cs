using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>Minimises the merit over the trust region and the feasible region, by Newton steps on the models.</summary>
internal sealed class Subproblem(Leg leg, Surrogate model)
{
    // There are at most so many steps, each halved at most so often, until one moves less than this share.
    private const int NewtonSteps = 4, MostHalvings = 4;
    private const double SettledShare = 0.03;

    // Residuals get at most so many steps and multiplications, until one promises less than this share of the gain.
    private const int DampedSteps = 12;
    private const double MostWork = 1e8, SettledGain = 1e-3;

    // The damping grows by this factor after a step that fails, and falls by it after one that gains.
    private const double DampingFactor = 4;

    // A correction has so many times the curvature that would stop the step itself, and so keeps that step's progress.
    private const double CorrectionDamping = 10;

    // In a thin region a whole neighbour may be many radii away. Beyond so many a model of noise says nothing of it.
    private const double Farthest = 5;

    private readonly Ellipsoid region = model.Region;

    public double[] Solve()
    {
        var point = Minimize(leg.Held is not null ? region.Center : null);
        if (leg.Held is not null || leg.Domain.Lattice is not { } lattice)
            return point;
        leg.Region.Snap(point);
        var best = point;
        for (var moves = 0; moves < region.Size; moves++)
        {
            var better = leg.Region.Neighbors(best).Prepend(best).MinBy(RankAt)!;
            if (better == best)
                break;
            best = better;
        }
        double[][] candidates = [best, point, region.Center];
        return lattice.IsMixed
            ? candidates.DistinctBy(lattice.HashOfWhole).Select(Minimize).MinBy(RankAt)!
            : best;
    }

    private Rank RankAt(double[] point) =>
        model.Process.Kernel.IsNoisy && Vec.Norm(region.ToLocal(point)) > Farthest ? Rank.Worst : model.RankAt(point);

    /// <param name="whole">A point whose whole variables are to be kept, if any.</param>
    private double[] Minimize(double[]? whole)
    {
        var (newton, from) = (new NewtonStep(leg, model, whole), (whole ?? region.Center).ToArray());
        return leg.Fit is { } fit ? Damped(newton, from, fit.Count) : Halved(newton, from);
    }

    private double[] Halved(NewtonStep newton, double[] best)
    {
        var u = region.ToLocal(best);
        var least = model.Merit(u);
        for (var k = 0; k < NewtonSteps; k++)
        {
            var point = newton.From(u).Point;
            var next = region.ToLocal(point);
            var merit = model.Merit(next);

            // A step along a curved limit raises the merit until the next one corrects it, so it is not cut short.
            for (var halvings = 0; model.Limits.Count == 0 && !(merit < least); halvings++)
            {
                if (halvings == MostHalvings)
                    return best;
                Vec.Blend(best, point, 0.5, point);
                newton.MeetRules(point);
                merit = model.Merit(next = region.ToLocal(point));
            }
            if (merit < least)
                (best, least) = (point, merit);
            if (model.Limits.Count == 0 && Vec.Distance(next, u) < SettledShare * Vec.Norm(next))
                break;
            u = next;
        }
        return best;
    }

    /// <summary>
    /// The loss of curved residuals has narrow, bent valleys, which no straight line follows. So this is the method of
    /// Levenberg and Marquardt, with a second-order correction back into the valley (Nocedal and Wright, 2006, 15.6).
    /// </summary>
    private double[] Damped(NewtonStep newton, double[] best, int residuals)
    {
        var (u, work) = (region.ToLocal(best), (double)residuals * model.Fitted.Length * region.Size);
        var (first, damping) = (model.Merit(u), 0.0);
        var least = first;
        for (var k = 0; k < DampedSteps && (least == first || (k + 1) * work <= MostWork); k++)
        {
            var (point, promise) = newton.From(u, damping);
            var (merit, curvature) = (MeritAt(point), promise / Math.Pow(Vec.Distance(region.ToLocal(point), u), 2));
            if (!(curvature is > 0 and < double.PositiveInfinity))
                break;
            if (!(merit < least))
            {
                point = newton.From(region.ToLocal(point), damping + CorrectionDamping * curvature).Point;
                merit = MeritAt(point);
            }
            if (!(merit < least))
            {
                damping = DampingFactor * damping + 2 * curvature;
                continue;
            }
            (best, u, least, damping) = (point, region.ToLocal(point), merit, damping / DampingFactor);
            if (promise < SettledGain * Math.Min(first - least, least))
                break;
        }
        return best;
    }

    private double MeritAt(double[] point) => model.Merit(region.ToLocal(point));
}
