using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Failures;

/// <summary>
/// Stands between a method and the scheduler, and does all that failed calls need: it tells chance from a failing
/// region, cuts such regions out of the <see cref="FeasibleRegion"/>, and completes stencils. A method sees only NaN
/// for a call that gave nothing or a <see cref="Sentinel"/>, and a region that has changed.
/// </summary>
internal sealed class FailureHandler(SolverContext context)
{
    // The missing probes of a stencil are asked for again until so many rounds in a row add none.
    private const int FruitlessRounds = 4;

    // Failures on the boundary are tested so often, this share of the way to the centre.
    private const int BoundaryTests = 3;
    private const double Inset = 1e-6;

    // A point is on the boundary if its depth is below this share of the diameter.
    private const double Touching = 1e-12;

    // A batch that fails whole shows a badly placed plane. Points all around the answer then correct it, so many times
    // as far off as the failure: near ones would show only where the plane is, and not how it is tilted. Beyond
    // the second share of the diameter they would mostly fail, and the method's own steps are wide enough to show that.
    private const double ExplorationRadius = 6, WidestExploration = 0.05;
    private const int MostExplored = 32;

    private readonly Domain domain = context.Domain;
    private readonly HiddenConstraints constraints = new(context);
    private readonly FailureRetest retest = new(context);
    private int boundaryTests, failedBatches;

    public IEnumerable<Probes> Watch(IEnumerable<Probes> steps)
    {
        foreach (var probes in Handle(steps))
        {
            yield return probes;
            context.Ledger.Sentinel.IsChance = retest.HasChanceFailures;
            context.Ledger.Sentinel.Mask(probes, context.Start, context.StartValue);
            foreach (ref var value in probes.Values)
                value = ValueScale.Clamp(value);
        }
    }

    private IEnumerable<Probes> Handle(IEnumerable<Probes> steps)
    {
        foreach (var probes in steps)
        {
            if (probes.IsStencil && constraints.IsActive)
            {
                foreach (var calls in Screen(probes))
                    yield return calls;
                continue;
            }
            yield return probes;
            if ((!constraints.IsActive && !probes.Values.Contains(double.NaN)) || probes.Count == 0)
                continue;
            foreach (var calls in Learn(probes).Concat(Complete(probes)))
                yield return calls;
        }
    }

    /// <summary>
    /// The probes of a stencil all fail together, so near a failing region one goes ahead of the rest.
    /// </summary>
    private IEnumerable<Probes> Screen(Probes stencil)
    {
        stencil.Values.Fill(double.NaN);
        var first = new Subset(stencil, [0]);
        foreach (var calls in first.Call().Concat(Learn(first)))
            yield return calls;
        if (double.IsNaN(stencil.Values[0]))
            yield break;
        var rest = Subset.Missing(stencil);
        foreach (var calls in rest.Call().Concat(Learn(rest)).Concat(Complete(stencil)))
            yield return calls;
    }

    /// <summary>
    /// An exact stencil that failed in part is of use only whole. If all of it failed, assume a region.
    /// </summary>
    private IEnumerable<Probes> Complete(Probes probes)
    {
        if (!probes.IsStencil || context.Noise.Kind == Noise.Seeded)
            yield break;
        for (var fruitless = 0; fruitless < FruitlessRounds;)
        {
            var missing = Subset.Missing(probes);
            if (missing.Count == 0 || missing.Count == probes.Count)
                yield break;
            foreach (var calls in missing.Call())
                yield return calls;
            fruitless = Moments.Of(missing.Values).Count > 0 ? 0 : fruitless + 1;
        }
    }

    private IEnumerable<Probes> Learn(Probes probes)
    {
        failedBatches = Moments.Of(probes.Values).Count == 0 ? failedBatches + 1 : 0;
        if (probes.Values.IndexOf(double.NaN) is not (>= 0 and var index))
        {
            constraints.Learn(probes, trusted: 0);
            yield break;
        }
        var (failed, isConfirmed) = (probes.Point(index, domain.Dimension), false);
        foreach (var calls in retest.Examine(failed, probes.Placement, confirm: () => isConfirmed = true))
            yield return calls;
        foreach (var calls in isConfirmed ? TestBoundary(failed) : [])
            yield return calls;
        var isRegion = isConfirmed && !(context.Region.Margin > 0 && Touches(failed));
        if (isRegion || constraints.IsActive)
            constraints.Learn(probes, !isRegion ? 0 : retest.HasChanceFailures ? index + 1 : probes.Count);
        if (!isRegion || failedBatches != 1)
            yield break;
        var radius = ExplorationRadius * Vec.Distance(context.Answer, failed);
        if (radius > WidestExploration * domain.Diameter())
            yield break;
        var around = Explore(context.Answer, radius);
        yield return around;
        constraints.Learn(around, retest.HasChanceFailures ? 0 : around.Count);
    }

    /// <summary>
    /// An objective such as log x fails on the boundary alone, and a margin is then all that it needs.
    /// </summary>
    private IEnumerable<Probes> TestBoundary(double[] failed)
    {
        if (context.Region.Margin > 0 || boundaryTests == BoundaryTests || !Touches(failed))
            yield break;
        boundaryTests++;
        double[] point = [.. failed];
        domain.ShiftInward(point, Inset * domain.InnerRadius);
        var inside = new Points(domain.Dimension).Add(point, seed: 0);
        yield return inside;
        if (!double.IsNaN(inside.Values[0]))
            context.Region.Margin = Inset * domain.InnerRadius;
    }

    private bool Touches(ReadOnlySpan<double> point) => Math.Abs(domain.Depth(point)) < Touching * domain.Diameter();

    private Points Explore(ReadOnlySpan<double> center, double radius)
    {
        var (around, point) = (new Points(domain.Dimension), new double[domain.Dimension]);
        var random = context.Stream(RandomStream.Exploration)[context.Evaluations];
        for (var i = 0; i < Math.Min(domain.AffineDimension + 2, MostExplored); i++)
        {
            random[i].FillGaussian(point);
            domain.KeepInHull(point);
            Vec.Move(center, radius / Vec.Norm(point), point, point);
            context.Region.Project(point);
            around.Add(point, random[i].Seed);
        }
        return around;
    }
}
