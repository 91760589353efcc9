using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>
/// Makes a local method honest about an exact objective. The run gives a gap, or converges after one descent, only once
/// a <see cref="ConvexityTest"/> has passed. If that fails, the rest of the budget goes to descents from other starts.
/// </summary>
/// <param name="first">The first leg.</param>
/// <param name="descend">The local method.</param>
internal sealed class Multistart(Leg first, Func<Leg, IEnumerable<Probes>> descend)
{
    // A call has improved on the answer if it gains this share of all gain.
    private const double NegligibleShare = 1e-6;

    // A descent has stalled without such a gain in so many steps, or n/2 if that is more, of n and so many calls each.
    private const int StalledSteps = 4, CallsPerStep = 8;

    // It has slowed without this share of all gain in so many times n + 2 calls. On steps the rest would go to
    // polishing one of them, so the test is made then, if the budget left would pay for so many.
    private const double SlowShare = 0.003, SlowGradients = 2, AmpleTests = 4;

    // Within this last share of the budget, the best step is polished.
    private const double LateShare = 0.25;

    // Once the test has failed, it is repeated only for new leads, after this share of all gain.
    private const double RetestShare = 0.01;

    // A wide search over steps gets so many calls a dimension.
    private const double SmoothingCalls = 12;

    // Its rays, as shares of those of a test.
    private static readonly double[] RayLengths = [1, 0.5, 0.25];

    // The scale has changed once the value and the point have shrunk by these factors. Near an optimum at the origin it
    // would change for ever, so it does so only a few times.
    private const double ValueShrinkage = 100, PointShrinkage = 20;
    private const int MostRescalings = 2;

    private readonly SolverContext context = first.Context;
    private readonly Valleys valleys = new(first.Context);
    private readonly PriorityQueue<(double[] Point, double Value), double> leads = new();
    private double testedAt = double.PositiveInfinity, lowestOfTest = double.NaN;
    private double[] scale = first.Scale;
    private int rescalings;
    private bool hasSteps, wasCutShort;

    /// <summary>A method that bounds the optimum, to follow one that does not if the objective looks convex.</summary>
    public Func<Leg, IEnumerable<Probes>> Certify { get; init; } = _ => [];

    /// <summary>A wide search for an objective with steps. By default, more rays.</summary>
    public Func<Leg, IEnumerable<Probes>> Smooth { get; init; } = Rays;

    private double Best => context.Incumbent.Value;

    private double Gain => context.Reference - Best;

    private double Negligible => Math.Max(NegligibleShare * Gain, context.Noise.Error);

    private bool IsLate => context.Remaining < LateShare * context.Budget;

    private bool IsTestStale => Best < testedAt - (context.LooksConvex == false ? RetestShare * Gain : Negligible);

    /// <summary>Restarts take turns: a wide search if there are steps, a lead, and a random start.</summary>
    private int Turns => hasSteps ? 3 : 2;

    public IEnumerable<Probes> Steps() => context.Domain.Lattice is null && context.Limits.Count == 0
        ? Tested()
        : Untested();

    /// <summary>The values along a ray say nothing of convexity between whole points, or beyond a limit.</summary>
    private IEnumerable<Probes> Untested()
    {
        foreach (var probes in descend(first))
            yield return probes;
        context.Note(NoteTopic.Valleys, "No other valley was looked for, so the answer may be a local one.");
    }

    private IEnumerable<Probes> Tested()
    {
        for (var leg = first; ; leg = NextLeg())
        {
            foreach (var probes in Descend(leg))
                yield return probes;
            if (HasChangedScale(leg) && ++rescalings <= MostRescalings)
            {
                (context.Reference, context.LooksConvex, context.LowerBound) = (Best, null, null);
                scale = InitialScale.Of(leg.Domain, context.Incumbent.Point);
                continue;
            }

            // A test that was brought forward may have found a point lower than the descent's end.
            var claimed = Best == lowestOfTest ? testedAt : Best;
            foreach (var probes in IsTestStale ? Test() : [])
                yield return probes;
            if (HasImprovedOn(claimed) && context.LooksConvex == true)
                continue;
            foreach (var probes in context is { LooksConvex: true, LowerBound: null } ? Certify(NextLeg()) : [])
                yield return probes;
            foreach (var probes in context.LooksConvex == true ? [] : Restart(claimed))
                yield return probes;
            yield break;
        }
    }

    /// <summary>
    /// The local method, with the test brought forward if it slows or stalls, or if the run is about to end with a
    /// bound. It is cut short when it stalls on an objective that is not convex, or slows on one with steps.
    /// </summary>
    private IEnumerable<Probes> Descend(Leg leg, bool isPolishing = false)
    {
        var (n, cost) = (leg.Domain.AffineDimension, ConvexityTest.Cost(context));
        var lowest = new LowestCall(leg.Start);
        var slowing = new Stall(leg, SlowGradients * (n + 2));
        var stall = new Stall(leg, (n + CallsPerStep) * Math.Max(StalledSteps, n / 2));
        foreach (var probes in lowest.Watch(descend(leg)))
        {
            var hasSlowed = slowing.HasOccurred(lowest.Value, SlowShare * Gain);
            var hasStalled = stall.HasOccurred(lowest.Value, Negligible);

            // A wide run asks for some calls before they are seen here.
            var unseen = context.Queue?.Lookahead ?? probes.Count;
            var isEnding = context.LowerBound is { } bound
                && (context.Remaining - unseen < cost || Best - bound <= context.Options.Tolerance);

            // The edge of a failing region explains a slow descent as well as steps would.
            var isSuspect = hasSlowed && leg.Region.Halfspaces.Count == 0 && context.Remaining >= AmpleTests * cost;
            var isDue = hasStalled || isEnding || isSuspect;
            if (isDue && context.LooksConvex is null && context.Remaining >= ConvexityTest.LeastCost)
            {
                foreach (var calls in Test())
                    yield return calls;
                stall.Postpone(cost);
            }
            wasCutShort = (hasStalled && context.LooksConvex == false) || (hasSlowed && hasSteps && !isPolishing && (leg.IsTrial || !IsLate));
            if (wasCutShort)
                yield break;
            yield return probes;
        }
    }

    private IEnumerable<Probes> Test()
    {
        testedAt = Best;
        var (leg, further) = (NextLeg(), 0);
        var test = new ConvexityTest(leg);

        // Workers that the test leaves idle try other starts, one of which may be lower still.
        IEnumerable<Probes> OtherStart() => [new Points(leg.Start.Length).Add(
            RandomStart.Of(leg with { Random = leg.Random[--further] }, attempt: 1), seed: 0)];
        foreach (var probes in Overlap.Of(context.Queue, test.Steps(), OtherStart))
            yield return probes;
        lowestOfTest = Best;
        var isBelowBound = Best < context.LowerBound - context.Noise.Error;
        context.LooksConvex = context.LooksConvex != false && test.HasPassed && !isBelowBound;
        hasSteps |= test.HasFoundSteps;
        leads.Clear();
        leads.EnqueueRange(test.Leads.Select(lead => (lead, lead.Value)));
        context.Note(NoteTopic.IdleVariables, Describe(test.IdleVariables));
        if (!valleys.IsEmpty)
            yield break;
        context.Note(NoteTopic.Valleys, context.LooksConvex == true
            ? "One valley: calls far from the answer showed no other, and no steps."
            : "The objective is not convex, or has steps: the answer may be a local one, and has no gap.");
    }

    private IEnumerable<Probes> Restart(double claimed)
    {
        valleys.Add(claimed, claimed == Best ? Bottom(context.Incumbent.Point) : null);
        var (polished, fruitless) = (double.PositiveInfinity, 0);
        for (var k = 0; !valleys.AreAllFound || HasImprovedOn(claimed); k++)
        {
            if (HasImprovedOn(claimed))
            {
                (k, fruitless) = (k - 1, 0);
                // A far call or a wide search has found a lower point, which no descent has started from.
                foreach (var probes in Descend(NextLeg()))
                    yield return probes;
                valleys.Add(claimed = Best, Bottom(context.Incumbent.Point));
                foreach (var probes in Test())
                    yield return probes;
                continue;
            }

            // A descent on steps was cut short. It is finished once a turn of each restart has found nothing lower.
            if (hasSteps && claimed < polished - Negligible && (fruitless >= Turns || IsLate))
            {
                foreach (var probes in Descend(NextLeg(), isPolishing: true))
                    yield return probes;
                claimed = polished = Best;
            }
            var leg = NextLeg() with { Rival = claimed };
            var (isSmoothing, end) = (hasSteps && k % Turns == 0, new LowestCall(leg.Start));
            foreach (var probes in isSmoothing ? Smoothed(leg, end) : From(leg, k, end))
                yield return probes;
            fruitless = HasImprovedOn(claimed) ? 0 : fruitless + 1;
            if (isSmoothing && double.IsFinite(end.Value))
                leads.Enqueue((end.Point, end.Value), double.NegativeInfinity);
            if (isSmoothing || double.IsInfinity(end.Value))
                continue;
            var isNewValley = Best < claimed - valleys.Tolerance;
            foreach (var probes in isNewValley ? Test() : [])
                yield return probes;
            valleys.Add(end.Value, Bottom(end.Point));
            claimed = Math.Min(claimed, end.Value);
        }
    }

    /// <summary>The calls along rays of one length leave gaps, in which a lower step may lie.</summary>
    private static IEnumerable<Probes> Rays(Leg leg) => RayLengths.SelectMany(
        (length, k) => new ConvexityTest(leg with { Random = leg.Random[k] }, length).Steps());

    private IEnumerable<Probes> Smoothed(Leg leg, LowestCall end)
    {
        var part = leg.Limited((long)(SmoothingCalls * (leg.Domain.AffineDimension + 1)));
        return end.Watch(part.Within(Smooth(part)));
    }

    /// <summary>
    /// A descent from the lowest lead or, in its turn and when none is left, from a random point. One that comes near
    /// the end of an earlier one is taken to end there too.
    /// </summary>
    private IEnumerable<Probes> From(Leg leg, int k, LowestCall end)
    {
        if (k % Turns == Turns - 1 || !leads.TryDequeue(out var start, out _))
        {
            var point = RandomStart.Of(leg, k);
            var call = new Points(point.Length).Add(point, seed: 0);
            yield return call;
            start = (point, call.Values[0]);
        }
        if (double.IsNaN(start.Value))
            yield break;
        (end.Point, end.Value) = start;
        leg = leg with { Start = start.Point, StartValue = start.Value };
        foreach (var probes in end.Watch(Descend(leg)))
        {
            if (valleys.Approached(leg, end.Point, end.Value) is { } known)
            {
                (end.Point, end.Value) = known;
                yield break;
            }
            yield return probes;
        }
    }

    /// <summary>The answer may have grown far beyond the start, and then its own size is the scale.</summary>
    private Leg NextLeg() => context.NextLeg() with
    {
        Scale = [.. scale.Zip(InitialScale.Of(first.Domain, context.Incumbent.Point), Math.Max)],
    };

    /// <summary>What was negligible at a start far out in a vast set may be all that matters near the origin.</summary>
    private bool HasChangedScale(Leg from) => from.StartValue - Best > ValueShrinkage * Math.Abs(Best) && Best != 0
        && Vec.Norm(context.ToUser(from.Start)) > PointShrinkage * Vec.Norm(context.ToUser(context.Incumbent.Point));

    /// <summary>The end of the latest descent, if that is known to be the bottom of its valley.</summary>
    private double[]? Bottom(double[] end) => wasCutShort || hasSteps ? null : end;

    private bool HasImprovedOn(double value) => Best < value - Negligible;

    private static string? Describe(List<int> idle) => idle.Count == 0 ? null
        : "In calls far from the answer, these made no difference to the value: "
            + $"{string.Join(", ", idle.Select(i => $"variable {i + 1}"))}.";
}
