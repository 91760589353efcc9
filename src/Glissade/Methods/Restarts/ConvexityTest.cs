using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Tests the claim that a point is the optimum of a convex objective, by a few calls along rays from it to far points
/// of the set. Along every ray the slope of such an objective never falls, and it is not level near the point alone.
/// If the rays show nothing, a <see cref="ChordTest"/> follows.
/// </summary>
internal sealed class ConvexityTest(Leg leg, double length = 1)
{
    // Where the calls lie on a ray, each within a random factor of the second number.
    private static readonly double[] Places = [0.04, 0.25, 0.7];
    private const double Jitter = 1.4;

    // Each ray changes one variable, over at most so many times the leg's scale.
    private const int FewestRays = 2, MostRays = 24;
    private const double Reach = 4;

    // On a simplex a projection takes back much of a change, so that is made and projected so many times.
    private const int Projections = 8;

    // The rays take at most this share of the budget. Chords get one call a ray and, within the second share of what is
    // left, up to as many as the rays had.
    private const double BudgetShare = 0.1, ChordShare = 0.15;

    // A value is off by at most so many times its error, and this share of the ray's rise.
    private const double ErrorSlack = 4, RiseSlack = 1e-9;

    // A ray that is level at first shows a step or a plateau if it then changes by so many times that slack.
    private const double ClearChange = 1000;

    private readonly Domain domain = leg.Domain;

    /// <summary>Whether nothing was seen that a convex objective without plateaus could not do.</summary>
    public bool HasPassed { get; private set; } = true;

    public bool HasFoundSteps { get; private set; }

    /// <summary>The calls past which the objective bends down, as it does towards another valley.</summary>
    public List<(double[] Point, double Value)> Leads { get; } = [];

    /// <summary>The variables along which no call differed.</summary>
    public List<int> IdleVariables { get; } = [];

    /// <summary>The calls that the smallest test needs.</summary>
    public static int LeastCost => CallsPerRay * FewestRays;

    private static int CallsPerRay => Places.Length + 1;

    public static int Cost(SolverContext context) => CallsPerRay * Rays(context);

    public IEnumerable<Probes> Steps()
    {
        var count = Rays(leg.Context);
        var rays = Enumerable.Range(0, 2 * domain.Dimension)
            .OrderBy(ray => !leg.Context.LevelVariables.Contains(ray / 2))
            .ThenBy(ray => leg.Random[0][ray].Uniform)
            .Select(ray => (Variable: ray / 2, End: End(ray / 2, ray % 2 == 0 ? 1 : -1)))
            .Where(ray => Vec.Distance(ray.End, leg.Start) > Places[0] * Length(ray.Variable) / Reach)
            .Take(count).ToList();
        var (points, point) = (new Points(domain.Dimension), new double[domain.Dimension]);
        var shares = new double[rays.Count * Places.Length];
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = Places[i % Places.Length] * Math.Pow(Jitter, 2 * leg.Random[1][i].Uniform - 1);
            Vec.Blend(leg.Start, rays[i / Places.Length].End, shares[i], point);
            points.Add(point, seed: 0);
        }
        if (points.Count > 0)
            yield return points;

        foreach (var rows in rays.Index().GroupBy(ray => ray.Item.Variable, ray => ray.Index * Places.Length))
        {
            foreach (var first in rows)
                Read(points, shares, first);
            if (rows.All(first => points.Values.Slice(first, Places.Length).IndexOfAnyExcept(leg.StartValue) < 0))
                IdleVariables.Add(rows.Key);
        }
        IdleVariables.Sort();

        var chords = new ChordTest(leg);
        var affordable =
            (int)Math.Min(Math.Clamp(ChordShare * leg.Remaining, count, Places.Length * count), leg.Remaining);
        foreach (var probes in HasPassed && leg.Context.LooksConvex != false ? chords.Steps(affordable) : [])
            yield return probes;
        HasPassed &= chords.HasPassed;
    }

    private static int Rays(SolverContext context) => (int)Math.Clamp(
        Math.Min(BudgetShare * context.Budget / Places.Length, context.Remaining / CallsPerRay),
        FewestRays, Math.Min(2 * context.Domain.Dimension, MostRays));

    private double Length(int variable) =>
        length * Math.Min(Reach * leg.Scale[variable], 1) * (domain.Upper[variable] - domain.Lower[variable]);

    private double[] End(int variable, int sign)
    {
        double[] end = [.. leg.Start];
        for (var k = 0; k < Projections; k++)
        {
            end[variable] = leg.Start[variable] + sign * Length(variable);
            leg.Region.Project(end);
        }
        return end;
    }

    /// <summary>
    /// Failed calls are left out, as an infinite value would not keep the objective from being convex.
    /// </summary>
    private void Read(Points points, double[] shares, int first)
    {
        int[] calls = [.. Enumerable.Range(first, Places.Length).Where(i => !double.IsNaN(points.Values[i]))];
        leg.Noise.ObserveDigits([leg.StartValue, .. calls.Select(i => points.Values[i])]);
        var (share, value) = (0.0, leg.StartValue);
        foreach (var (middle, far) in calls.Zip(calls.Skip(1)))
        {
            double near = points.Values[middle], beyond = points.Values[far];
            var slack = ErrorSlack * Math.Max(leg.Noise.Error, Numbers.Epsilon * Math.Abs(near));
            var chord = double.Lerp(value, beyond, (shares[middle] - share) / (shares[far] - share));
            var bendsDown = near > chord + slack + RiseSlack * Math.Abs(near - value);
            var isStep = near == value && Math.Abs(beyond - near) > ClearChange * slack;
            if (bendsDown)
                Leads.Add(([.. points[far]], beyond));
            (HasPassed, HasFoundSteps) = (HasPassed && !bendsDown && !isStep, HasFoundSteps || isStep);
            (share, value) = (shares[middle], near);
        }
    }
}
