using System.Diagnostics;
using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// One step of sequential quadratic programming on the models. It minimises their expansion plus λ‖u‖²/2 over the
/// feasible region, with the least λ that keeps it in the unit ball.
/// </summary>
/// <param name="leg">The search.</param>
/// <param name="model">Its latest fit.</param>
/// <param name="whole">A point whose whole variables are to be kept, if any.</param>
internal sealed class NewtonStep(Leg leg, Surrogate model, double[]? whole)
{
    // λ is tried so often, from this share of the slope up, until the step's length is within this of 1.
    private const int MostShifts = 14;
    private const double LeastShift = 1e-9, LengthSlack = 0.1;

    // A step of more than so many radii is not worth further planes.
    private const double LongestRefined = 3;

    // A step that ends on a bound misses it by rounding, within this share of the region's width.
    private const double RoundingShare = 1e-13;

    // Whole variables are held by a curvature of so many times the model's.
    private const double Stiffness = 1e5;

    private readonly Ellipsoid region = model.Region;

    /// <summary>The point, and the decrease that the expansion promises there.</summary>
    /// <param name="u">Where to expand.</param>
    /// <param name="damping">A curvature that is added about there.</param>
    public (double[] Point, double Promise) From(double[] u, double damping = 0)
    {
        var expansion = new Expansion(model.Process, u);
        var objective = model.Objective.Linearize(expansion);
        var hessian = objective.ForStep(model.Hessian(expansion, objective));
        var tangents = model.Rules?.Tangents(u) ?? [];
        model.Rules?.Convexify(hessian);
        hessian.AddIdentity(damping);
        var planes = new MeritPlanes(model, expansion, objective, Vec.Scaled(Rows.Multiply(hessian.Rows, u), -1));
        if (!double.IsNormal(planes.Slope) || !double.IsFinite(hessian.Trace))
            return ([.. whole ?? region.Center], 0);
        planes.Begin(Hold(hessian, Stiffness * (planes.Slope + Math.Abs(hessian.Trace))));

        var metric = new ShiftedMetric(leg.Domain, region, hessian.Decompose());
        var step = new ProximalStep(leg.Domain, metric, planes, leg.Region) { Tangents = tangents };
        var point = WithinRadius(step, metric, planes);
        planes.SetMultipliers(point, step.Active);
        model.Rules?.SetMultipliers(step.Active);
        SnapToBounds(point);
        if (whole is not null)
            leg.Domain.Lattice!.Hold(point, whole);
        var promise = planes.Decrease(point, hessian);
        MeetRules(point);
        return (point, promise);
    }

    /// <summary>A step whose whole variables are free has to wait until they have been rounded.</summary>
    public void MeetRules(double[] point)
    {
        if (model.Rules is not { } rules || (whole is null && leg.Domain.Lattice is not null)
            || leg.Region.TryMeetRules(point, holdsWhole: true))
            return;
        rules.HasBlocked = true;
        leg.Region.Snap(point, whole);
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

    /// <summary>Adds a stiff quadratic about any whole variables, and returns its slope at the centre.</summary>
    private double[] Hold(SymmetricMatrix hessian, double curvature)
    {
        var slope = new double[region.Size];
        foreach (var variable in whole is null ? [] : leg.Domain.Lattice!.Variables)
        {
            var across = region.Across(variable);
            var weight = curvature / Numbers.Scale(Vec.Dot(across, across));
            hessian.AddOuter(weight, across);
            Vec.Move(slope, weight * (region.Center[variable] - whole![variable]), across, slope);
        }
        return slope;
    }

    /// <summary>
    /// A shift as large as the slope is always enough. The search is by secants, with bisection to be safe.
    /// </summary>
    private double[] WithinRadius(ProximalStep step, ShiftedMetric metric, MeritPlanes planes)
    {
        double[] point = [.. region.Center];
        double low = LeastShift * planes.Slope, high = planes.Slope, length = 0;
        metric.Shift = low;
        for (var k = 0; k < MostShifts; k++)
        {
            step.Refresh();
            do
            {
                step.Solve(tau: 1, point);
                length = Vec.Norm(region.ToLocal(point));
            }
            while (length < LongestRefined && planes.TryRefine(point));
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
