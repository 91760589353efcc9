using System.Diagnostics;
using Glissade.Cuts;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Minimises the merit over the trust region and the feasible region, by a few steps of sequential quadratic
/// programming on the models. Each minimises their expansion plus λ‖u‖²/2, with the least λ that keeps it in the unit
/// ball.
/// </summary>
internal sealed class Subproblem(Leg leg, Surrogate model)
{
    // There are at most so many Newton steps, each halved at most so often, until one moves less than this share.
    private const int NewtonSteps = 4;
    private const int MostHalvings = 4;
    private const double SettledShare = 0.03;

    // λ is tried so often, from this share of the slope up, until the step's length is within this of 1.
    private const int MostShifts = 14;
    private const double LeastShift = 1e-9, LengthSlack = 0.1;

    // A step that ends on a bound misses it by rounding, within this share of the region's width.
    private const double RoundingShare = 1e-13;

    // Whole variables are held by a curvature of so many times the model's.
    private const double Stiffness = 1e5;

    // In a thin region a whole neighbour may be many radii away. Beyond so many a model of noise says nothing of it.
    private const double Farthest = 5;

    private readonly Ellipsoid region = model.Region;

    public double[] Solve()
    {
        var point = Minimize(leg.Held is not null ? region.Center : null);
        if (leg.Held is not null || leg.Domain.Lattice is not { } lattice)
            return point;
        lattice.Round(point);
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
        double[] best = [.. whole ?? region.Center], u = region.ToLocal(best);
        var least = model.Merit(u);
        for (var k = 0; k < NewtonSteps; k++)
        {
            var point = NewtonStep(u, whole);
            var next = region.ToLocal(point);
            var merit = model.Merit(next);

            // A step along a curved limit raises the merit until the next one corrects it, so it is not cut short.
            for (var halvings = 0; model.Limits.Count == 0 && !(merit < least); halvings++)
            {
                if (halvings == MostHalvings)
                    return best;
                Vec.Blend(best, point, 0.5, point);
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
    /// The merit's expansion at u is the highest of one plane for the objective and one for each limit.
    /// </summary>
    private double[] NewtonStep(double[] u, double[]? whole)
    {
        var expansion = new Expansion(model.Process, u);
        var (gradient, hessian) =
            (expansion.Gradient(model.Objective.Posterior.Weights), expansion.Hessian(model.Lagrangian()));
        Vec.Subtract(gradient, Rows.Multiply(hessian.Rows, u), gradient);
        List<(double[] Slope, double Level)> pieces = [(gradient, 0)];
        var covariances = model.Limits.Count > 0 ? model.Process.Covariances(u) : [];
        foreach (var limit in model.Limits)
        {
            var normal = expansion.Gradient(limit.Posterior.Weights);
            var level = limit.Penalty * (limit.Mean(covariances) + limit.Margin - Vec.Dot(normal, u));
            Vec.Move(gradient, limit.Penalty, normal, normal);
            pieces.Add((normal, level));
        }
        var slope = pieces.Max(piece => Vec.Norm(piece.Slope));
        if (!double.IsNormal(slope))
            return [.. whole ?? region.Center];
        if (whole is not null)
            Hold(whole, hessian, pieces, Stiffness * (slope + Math.Abs(hessian.Trace)));

        var planes = new PlaneModel(region.Center);
        foreach (var (own, level) in pieces)
            planes.Planes.Add(new(region.Center, 0, Rows.Combine(region.Duals, own), CutKind.Plane) { Level = level });
        var metric = new ShiftedMetric(leg.Domain, region, hessian.Decompose());
        var step = new ProximalStep(leg.Domain, metric, planes, leg.Region);
        var point = WithinRadius(step, metric, slope);
        for (var j = 0; j < model.Limits.Count; j++)
            model.Limits[j].Multiplier = model.Limits[j].Penalty * step.Active.WeightOf(planes.Planes[j + 1]);
        SnapToBounds(point);
        if (whole is not null)
            leg.Domain.Lattice!.Hold(point, whole);
        return point;
    }

    private void SnapToBounds(double[] point)
    {
        for (var i = 0; i < point.Length; i++)
        {
            var (lower, upper) = (leg.Domain.Lower[i], leg.Domain.Upper[i]);
            var bound = point[i] - lower < upper - point[i] ? lower : upper;
            if (Math.Abs(point[i] - bound) < RoundingShare * Vec.Norm(region.Across(i)))
                point[i] = bound;
        }
    }

    private void Hold(
        double[] whole, SymmetricMatrix hessian, List<(double[] Slope, double Level)> pieces, double curvature)
    {
        foreach (var variable in leg.Domain.Lattice!.Variables)
        {
            var across = region.Across(variable);
            var weight = curvature / Numbers.Scale(Vec.Dot(across, across));
            hessian.AddOuter(weight, across);
            foreach (var (slope, _) in pieces)
                Vec.Move(slope, weight * (region.Center[variable] - whole[variable]), across, slope);
        }
    }

    /// <summary>
    /// A shift as large as the slope is always enough. The search is by secants, with bisection to be safe.
    /// </summary>
    private double[] WithinRadius(ProximalStep step, ShiftedMetric metric, double slope)
    {
        double[] point = [.. region.Center];
        double low = LeastShift * slope, high = slope, length = 0;
        metric.Shift = low;
        for (var k = 0; k < MostShifts; k++)
        {
            step.Refresh();
            step.Solve(tau: 1, point);
            length = Vec.Norm(region.ToLocal(point));
            if (Math.Abs(length - 1) < LengthSlack || (k == 0 && length < 1))
                break;
            (low, high) = length > 1 ? (metric.Shift, high) : (low, metric.Shift);
            var guess = k == 0 ? high / 2 : metric.Shift * (k < 3 ? length : length * length);
            metric.Shift = guess > low && guess < high && k % 4 != 3 ? guess : Math.Sqrt(low * high);
        }
        if (length > 1 + LengthSlack)
            Vec.Blend(region.Center, point, 1 / length, point);
        Debug.Assert(Numbers.AreFinite(point), "A step is finite.");
        return point;
    }
}
