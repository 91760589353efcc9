using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Runs a local method, tests where it ends on an exact objective, and keeps what the tests showed.</summary>
/// <param name="first">The first leg.</param>
/// <param name="searcher">The local method.</param>
internal sealed class Descents(Leg first, Searcher searcher)
{
    // A descent has stalled without such a gain in so many steps, or n/2 if that is more, of n and so many calls each.
    private const int StalledSteps = 4, CallsPerStep = 8;

    // One that has nothing left to gain needs so many times as long to show that.
    private const int TestPatience = 3;

    // It has slowed without this share of all gain in so many times n + 2 calls. On steps the rest would go to
    // polishing one of them, so the test is made then, if the budget left would pay for so many.
    private const double SlowShare = 0.003, SlowGradients = 2, AmpleTests = 4;

    private readonly SolverContext context = first.Context;
    private Leg basis = first;
    private Rank testedAt = Rank.Worst, bestAfterTest = Rank.Worst;
    private bool? hasPassed;
    private bool wasCutShort;

    public SolverContext Context => context;

    public Searcher Searcher => searcher;

    /// <summary>Null until far calls have tested it, or any call has refuted it.</summary>
    public bool? LooksConvex => basis.Bound.IsRefuted ? false : hasPassed;

    public double? LowerBound => basis.Bound.Value;

    /// <inheritdoc cref="LocalOptimum.Holds"/>
    public bool IsOptimal => basis.Optimum.Holds;

    public bool HasSteps { get; private set; }

    /// <inheritdoc cref="ConvexityTest.IsOnPlateau"/>
    public bool IsOnPlateau { get; private set; }

    /// <summary>The variables that made no difference in the latest test.</summary>
    public IReadOnlyList<int> IdleVariables { get; private set; } = [];

    /// <summary>Where other descents may start, best first.</summary>
    public PriorityQueue<Call, Rank> Leads { get; } = new();

    public Rank Best => context.Incumbent.Rank;

    /// <summary>The best rank, unless only a test has reached it.</summary>
    public Rank Reached => Best == bestAfterTest ? testedAt : Best;

    /// <summary>Whether the latest descent is known to have reached the bottom of its valley.</summary>
    public bool HasFinished => !wasCutShort && !HasSteps;

    public bool IsTestStale => HasImprovedOn(testedAt);

    /// <summary>From a start that breaks a limit the value may have had to rise.</summary>
    public double Gain =>
        context.Criterion.Gain(basis.ReferenceValue, context.Noise.IsExact ? Best.Value : context.Estimate);

    private double Negligible => Math.Max(NegligibleShare.ToDescents * Gain, context.Noise.Error);

    public bool HasImprovedOn(Rank rank) => Best.Beats(rank, Negligible);

    /// <summary>The answer may have grown far beyond the start, and then its own size is the scale.</summary>
    public Leg NextLeg() => basis.FromAnswer() with
    {
        Scale = context.Noise.IsExact
            ? [.. basis.Scale.Zip(InitialScale.Of(context.Domain, context.Incumbent.Point), Math.Max)]
            : basis.Scale,
        Report = new(),
    };

    /// <summary>Takes the answer for the start, in the scale of both gains and steps.</summary>
    public void Rescale()
    {
        var scale = InitialScale.Of(context.Domain, context.Incumbent.Point);
        (basis, hasPassed) = (basis with { ReferenceValue = Best.Value, Scale = scale, Bound = new() }, null);
        testedAt = Rank.Worst;
    }

    /// <summary>
    /// The local method, with the test brought forward if it slows or stalls, or if the run is about to end with a
    /// bound. It is cut short when it stalls on an objective that is not convex, or slows on one with steps.
    /// </summary>
    /// <param name="leg">Where it starts.</param>
    /// <param name="best">Keeps its best call.</param>
    /// <param name="polishes">Whether it goes on when it slows.</param>
    public IEnumerable<Probes> Descend(Leg leg, Incumbent? best = null, bool polishes = false)
    {
        var (n, cost) = (leg.Domain.AffineDimension, ConvexityTest.Cost(context));
        var patience = polishes && !IsOptimal ? TestPatience : 1;
        best ??= new(context);
        var slowing = new Stall(leg, best, SlowGradients * (n + 2));
        var stall = new Stall(leg, best, patience * (n + CallsPerStep) * Math.Max(StalledSteps, n / 2));
        wasCutShort = false;
        foreach (var probes in leg.Through(best.Watch, searcher))
        {
            var leastGain = Negligible;
            if (best.Rank == Best && !IsOptimal)
                leastGain = Math.Min(leastGain, leg.Resolution);
            var (hasSlowed, hasStalled) = (slowing.HasOccurred(SlowShare * Gain), stall.HasOccurred(leastGain));
            // The edge of a failing region explains a slow descent as well as steps would.
            var isSuspect = hasSlowed && leg.Region.Halfspaces.Count == 0 && context.Remaining >= AmpleTests * cost;
            var isDue = hasStalled || isSuspect || IsEnding(probes, cost);
            if (isDue && LooksConvex is null && context.Remaining >= ConvexityTest.LeastCost)
            {
                var before = context.Evaluations;
                foreach (var calls in Test())
                    yield return calls;
                stall.Postpone(context.Evaluations - before);
            }
            wasCutShort = (hasStalled && LooksConvex == false) || (hasSlowed && HasSteps && !polishes);
            if (wasCutShort)
                yield break;
            yield return probes;
        }
    }

    public IEnumerable<Probes> Test()
    {
        testedAt = Best;
        var (leg, further) = (NextLeg(), 0);
        var test = new ConvexityTest(leg, context.Incumbent.ToCall());
        // Workers that the test leaves idle try other starts, one of which may be lower still.
        IEnumerable<Probes> OtherStart() => [new Points(leg.Start.Length).Add(
            RandomStart.Of(leg with { Random = leg.Random[--further] }, attempt: 1), seed: 0)];
        foreach (var probes in leg.Overlap(test.Steps(withChords: LooksConvex != false), OtherStart))
            yield return probes;

        bestAfterTest = Best;
        hasPassed = hasPassed != false && test.HasPassed && !(Best.Value < LowerBound - context.Noise.Error);
        (HasSteps, IdleVariables) = (HasSteps || test.HasFoundSteps, test.IdleVariables);
        IsOnPlateau = test is { IsOnPlateau: true, HasFoundSteps: true };
        Leads.Clear();
        Leads.EnqueueRange(test.Leads.Select(lead => (lead, context.Criterion.RankOf(lead))));
    }

    private bool IsEnding(Probes next, int cost) => LowerBound is { } bound
        && (context.Remaining - Math.Max(context.Scheduler.Lookahead, next.Count) < cost
            || Best.Value - bound <= context.Tolerance);
}
