using Glissade.Numerics;
using Glissade.Sets;
using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>
/// Tests the claim that a call is the optimum of a convex problem, by a few calls along rays from it to far points of
/// the set. Along every ray the slope of a convex response never falls, and it is not level near the call alone. If the
/// rays show nothing, a <see cref="ChordTest"/> follows.
/// </summary>
internal sealed class ConvexityTest(Leg leg, Call answer)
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

    // Once it has failed, rays go on looking for steps and leads within this share.
    private const double RefutedShare = 0.03;

    // A ray that is level at first shows a step or a plateau if it then changes by so many times a value's error.
    private const double ClearChange = 4000;

    private readonly Domain domain = leg.Domain;
    private readonly ChordTest chords = new(leg);
    private readonly bool areRulesConvex = RuleTest.LooksConvex(leg);

    /// <summary>Whether nothing was seen that a convex problem without plateaus could not do.</summary>
    public bool HasPassed => Leads.Count == 0 && !HasFoundSteps && chords.HasPassed && areRulesConvex;

    public bool HasFoundSteps { get; private set; }

    /// <summary>Whether every variable that was tried can move some way without a change in the value.</summary>
    public bool IsOnPlateau { get; private set; } = true;

    /// <summary>The calls past which a response bends down, as it does towards another valley.</summary>
    public List<Call> Leads { get; } = [];

    /// <summary>The variables along which no call differed.</summary>
    public List<int> IdleVariables { get; } = [];

    /// <summary>The calls that the smallest test needs.</summary>
    public static int LeastCost => CallsPerRay * FewestRays;

    private static int CallsPerRay => Places.Length + 1;

    public static int Cost(SolverContext context) => CallsPerRay * Rays(context);

    public IEnumerable<Probes> Steps(bool withChords)
    {
        var count = Rays(leg.Context);
        var rays = Enumerable.Range(0, 2 * domain.Dimension)
            .OrderBy(ray => !leg.Bound.LevelVariables.Contains(ray / 2))
            .ThenBy(ray => leg.Random[0][ray].Uniform)
            .Select(ray => (Variable: ray / 2, End: End(ray / 2, ray % 2 == 0 ? 1 : -1)))
            .Where(ray => Vec.Distance(ray.End, leg.Start) > Places[0] * Length(ray.Variable) / Reach)
            .Take(count).ToList();
        List<(int Variable, Call[] Calls)> answered = [];
        foreach (var some in rays.Chunk(leg.Context.Width > 1 ? count : 1))
        {
            if (!HasPassed && Places.Length * answered.Count >= RefutedShare * leg.Context.Budget)
                break;
            var points = new Points(domain.Dimension);
            for (var i = 0; i < some.Length * Places.Length; i++)
                points.Add(Along(some[i / Places.Length].End, Places.Length * answered.Count + i), seed: 0);
            yield return points;
            var calls = Enumerable.Range(0, points.Count).Select(i => points.CallAt(i, domain.Dimension));
            foreach (var (ray, along) in some.Zip(calls.Chunk(Places.Length)))
            {
                Read(along);
                answered.Add((ray.Variable, along));
            }
        }
        foreach (var along in answered.GroupBy(ray => ray.Variable, ray => ray.Calls))
        {
            var moved = along.SelectMany(ray => ray).Where(call => !call.Point.SequenceEqual(answer.Point)).ToList();
            if (moved.Count > 0 && moved.TrueForAll(call => call.Value == answer.Value))
                IdleVariables.Add(along.Key);
            IsOnPlateau &= along.Any(ray => ray[0].Value == answer.Value);
        }
        IdleVariables.Sort();
        var affordable = Math.Min(Math.Clamp(ChordShare * leg.Remaining, count, Places.Length * count), leg.Remaining);
        foreach (var probes in HasPassed && withChords ? chords.Steps((int)affordable) : [])
            yield return probes;
    }

    private static int Rays(SolverContext context) => (int)Math.Clamp(
        Math.Min(BudgetShare * context.Budget / Places.Length, context.Remaining / CallsPerRay),
        FewestRays, Math.Min(2 * context.Domain.Dimension, MostRays));

    private double[] Along(double[] end, int call)
    {
        double[] point = [.. leg.Start];
        var share = Places[call % Places.Length] * Math.Pow(Jitter, 2 * leg.Random[1][call].Uniform - 1);
        Vec.Blend(point, end, share, point);
        leg.Region.Snap(point);
        return point;
    }

    private double Length(int variable) =>
        Math.Min(Reach * leg.Scale[variable], 1) * (domain.Upper[variable] - domain.Lower[variable]);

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

    /// <summary>Failed calls are left out, as an infinite value would not keep a problem from being convex.</summary>
    private void Read(Call[] ray)
    {
        Call[] calls = [.. ray.Where(call => !double.IsNaN(call.Value)).Prepend(answer)];
        leg.Noise.ObserveDigits([.. calls.Select(call => call.Value)]);
        foreach (var (near, middle, far) in calls.Zip(calls.Skip(1), calls.Skip(2)))
        {
            if (ChordTest.ShareOf(middle.Point, near.Point, far.Point) is not { } share)
                continue;
            if (chords.IsAbove(middle, near, far, share))
                Leads.Add(far);
            var error = Math.Max(leg.Noise.Error, Numbers.Epsilon * Math.Abs(middle.Value));
            HasFoundSteps |= middle.Value == near.Value && Math.Abs(far.Value - middle.Value) > ClearChange * error;
        }
    }
}
