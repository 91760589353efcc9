using Glissade.Solving;

namespace Glissade.Methods.Restarts;

/// <summary>Runs a local method on an exact objective, tests where it ends, and keeps what the tests showed.</summary>
/// <param name="first">The first leg.</param>
/// <param name="descend">The local method.</param>
internal sealed class Descents(Leg first, Func<Leg, IEnumerable<Probes>> descend)
{
    // A call has improved on the answer if it gains this share of all gain.
    private const double NegligibleShare = 1e-6;

    // A descent has stalled without such a gain in so many steps, or n/2 if that is more, of n and so many calls each.
    private const int StalledSteps = 4, CallsPerStep = 8;

    // It has slowed without this share of all gain in so many times n + 2 calls. On steps the rest would go to
    // polishing one of them, so the test is made then, if the budget left would pay for so many.
    private const double SlowShare = 0.003, SlowGradients = 2, AmpleTests = 4;

    // Once the test has failed, it is repeated only for new leads, after this share of all gain.
    private const double RetestShare = 0.01;

    private readonly SolverContext context = first.Context;
    private double[] scale = first.Scale;
    private double testedAt = double.PositiveInfinity, bestAfterTest = double.NaN;
    private bool wasCutShort;

    public bool HasSteps { get; private set; }

    /// <summary>Where other descents may start, lowest first.</summary>
    public PriorityQueue<(double[] Point, double Value), double> Leads { get; } = new();

    public double Best => context.Incumbent.Value;

    /// <summary>The best value, unless only a test has reached it.</summary>
    public double Reached => Best == bestAfterTest ? testedAt : Best;

    /// <summary>Whether the latest descent is known to have reached the bottom of its valley.</summary>
    public bool HasFinished => !wasCutShort && !HasSteps;

    public bool IsTestStale => Best < testedAt - (context.LooksConvex == false ? RetestShare * Gain : Negligible);

    private double Gain => context.Reference - Best;

    private double Negligible => Math.Max(NegligibleShare * Gain, context.Noise.Error);

    public bool HasImprovedOn(double value) => Best < value - Negligible;

    /// <summary>The answer may have grown far beyond the start, and then its own size is the scale.</summary>
    public Leg NextLeg() => context.NextLeg() with
    {
        Scale = [.. scale.Zip(InitialScale.Of(first.Domain, context.Incumbent.Point), Math.Max)],
    };

    /// <summary>Takes the answer for the start, in the scale of both gains and steps.</summary>
    public void Rescale()
    {
        (context.Reference, context.LooksConvex, context.LowerBound) = (Best, null, null);
        scale = InitialScale.Of(first.Domain, context.Incumbent.Point);
    }

    /// <summary>
    /// The local method, with the test brought forward if it slows or stalls, or if the run is about to end with a
    /// bound. It is cut short when it stalls on an objective that is not convex, or slows on one with steps.
    /// </summary>
    /// <param name="leg">Where it starts.</param>
    /// <param name="polishes">Whether it goes on when it slows.</param>
    public IEnumerable<Probes> Descend(Leg leg, bool polishes = false)
    {
        var (n, cost) = (leg.Domain.AffineDimension, ConvexityTest.Cost(context));
        var lowest = new LowestCall(leg.Start);
        var slowing = new Stall(leg, SlowGradients * (n + 2));
        var stall = new Stall(leg, (n + CallsPerStep) * Math.Max(StalledSteps, n / 2));
        foreach (var probes in lowest.Watch(descend(leg)))
        {
            var hasSlowed = slowing.HasOccurred(lowest.Value, SlowShare * Gain);
            var hasStalled = stall.HasOccurred(lowest.Value, Negligible);

            // The edge of a failing region explains a slow descent as well as steps would.
            var isSuspect = hasSlowed && leg.Region.Halfspaces.Count == 0 && context.Remaining >= AmpleTests * cost;
            var isDue = hasStalled || isSuspect || IsEnding(probes, cost);
            if (isDue && context.LooksConvex is null && context.Remaining >= ConvexityTest.LeastCost)
            {
                var before = context.Evaluations;
                foreach (var calls in Test())
                    yield return calls;
                stall.Postpone(context.Evaluations - before);
            }
            wasCutShort = (hasStalled && context.LooksConvex == false) || (hasSlowed && HasSteps && !polishes);
            if (wasCutShort)
                yield break;
            yield return probes;
        }
    }

    public IEnumerable<Probes> Test()
    {
        testedAt = Best;
        var (leg, further) = (NextLeg(), 0);
        var test = new ConvexityTest(leg);

        // Workers that the test leaves idle try other starts, one of which may be lower still.
        IEnumerable<Probes> OtherStart() => [new Points(leg.Start.Length).Add(
            RandomStart.Of(leg with { Random = leg.Random[--further] }, attempt: 1), seed: 0)];
        foreach (var probes in Overlap.Of(context.Queue, test.Steps(), OtherStart))
            yield return probes;
        bestAfterTest = Best;
        var isBelowBound = Best < context.LowerBound - context.Noise.Error;
        context.LooksConvex = context.LooksConvex != false && test.HasPassed && !isBelowBound;
        HasSteps |= test.HasFoundSteps;
        Leads.Clear();
        Leads.EnqueueRange(test.Leads.Select(lead => (lead, lead.Value)));
        context.Note(NoteTopic.IdleVariables, Describe(test.IdleVariables));
        context.Note(NoteTopic.Valleys, context.LooksConvex == true
            ? "One valley: calls far from the answer showed no other, and no steps."
            : "The objective is not convex, or has steps: the answer may be a local one, and has no gap.");
    }

    /// <summary>A wide run asks for some calls before they are seen here.</summary>
    private bool IsEnding(Probes next, int cost) => context.LowerBound is { } bound
        && (context.Remaining - (context.Queue?.Lookahead ?? next.Count) < cost
            || Best - bound <= context.Tolerance);

    private static string? Describe(List<int> idle) => idle.Count == 0 ? null
        : "In calls far from the answer, these made no difference to the value: "
            + $"{string.Join(", ", idle.Select(i => $"variable {i + 1}"))}.";
}
