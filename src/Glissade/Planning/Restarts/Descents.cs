using Glissade.Solving;

namespace Glissade.Planning.Restarts;

/// <summary>Runs a local method, tests where it ends on an exact objective, and keeps what the tests showed.</summary>
/// <param name="first">The first leg.</param>
/// <param name="searcher">The local method.</param>
internal sealed class Descents(Leg first, Searcher searcher)
{
    // A descent has stalled without a gain in a window for every so many dimensions, within these limits.
    private const double DimensionsPerWindow = 3, FewestWindows = 3, MostWindows = 12;

    // One that has nothing left to gain needs so many times as long to show that.
    private const int TestPatience = 3;

    // In a window, the best descent has slowed without this share of all gain. One that is behind needs the second
    // share of the way to the best, and the third of all gain. One that breaks a limit needs the last.
    private const double SlowShare = 0.003, BehindShare = 0.05, LeastShare = 1e-3, InfeasibleShare = 0.05;

    // The first descent gets so many windows to show that, or the second number while its violation is above the third.
    private const double FirstWindows = 1.5, InfeasibleWindows = 0.6, LargeViolation = 0.01;

    // Otherwise it is paused only while this share of the budget is left for other starts.
    private const double LeastLeftShare = 0.3;

    // On steps a slow descent only polishes one of them, so the test is made then, if the budget would pay for so many.
    private const int AmpleTests = 4;

    // Far starts keep away from so many points.
    private const int MostVisited = 60;

    private readonly SolverContext context = first.Context;
    private Leg basis = first;
    private Rank testedAt = Rank.Worst, bestAfterTest = Rank.Worst;
    private bool? hasPassed;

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

    /// <summary>Where the latest descents have begun and ended.</summary>
    public IReadOnlyList<double[]> Visited { get; private set; } = [];

    public Rank Best => context.Incumbent.Rank;

    /// <summary>The best rank, unless only a test has reached it.</summary>
    public Rank Reached => Best == bestAfterTest ? testedAt : Best;

    public bool IsTestStale => HasImprovedOn(testedAt);

    /// <summary>From a start that breaks a limit the value may have had to rise.</summary>
    public double WholeGain => Math.Abs(basis.ReferenceValue - (context.Noise.IsExact ? Best.Value : context.Estimate));

    public double Gain =>
        context.Criterion.Gain(basis.ReferenceValue, context.Noise.IsExact ? Best.Value : context.Estimate);

    private double Negligible => Math.Max(NegligibleShare.ToDescents * Gain, context.Noise.Error);

    public bool HasImprovedOn(Rank rank) => Best.Beats(rank, Negligible);

    public void Record(Descent descent) =>
        Visited = [.. Visited.Append(descent.Leg.Start).Append([.. descent.Best.Point]).TakeLast(MostVisited)];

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
    /// The first descent, with the test brought forward if it slows, or if the run is about to end with a bound. It is
    /// paused once it is slow on a problem that is not convex, or short of the limits.
    /// </summary>
    public IEnumerable<Probes> Lead(Descent descent)
    {
        bool Pauses() => (LooksConvex == false || !Best.IsFeasible) && HasSlowed(descent)
            && (Best.Violation > LargeViolation || context.Remaining >= LeastLeftShare * context.Budget);
        while (!descent.HasEnded && !Pauses())
        {
            foreach (var probes in descent.Until(() => IsTestDue(descent) || Pauses()))
                yield return probes;
            foreach (var probes in !descent.HasEnded && IsTestDue(descent) ? Test() : [])
                yield return probes;
        }
    }

    public bool HasSlowed(Descent descent)
    {
        var (own, leg) = (descent.Best.Rank, descent.Leg);
        var leastGain = !own.IsFeasible ? InfeasibleShare * Math.Max(Gain, Math.Abs(leg.StartValue - own.Value))
            : own.Value > leg.ValueToBeat ? Math.Max(BehindShare * (own.Value - leg.ValueToBeat), LeastShare * Gain)
            : SlowShare * Gain;
        var windows = leg.IsTrial ? 1 : own.Violation > LargeViolation ? InfeasibleWindows : FirstWindows;
        return descent.IsSlow(leastGain, windows);
    }

    public bool HasStalled(Descent descent) => IsOptimal
        ? descent.IsSlow(Negligible, StalledWindows)
        : descent.IsSlow(Math.Min(Negligible, descent.Leg.Resolution), TestPatience * StalledWindows);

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

    /// <summary>The edge of a failing region explains a slow descent as well as steps or other valleys do.</summary>
    private bool IsTestDue(Descent descent)
    {
        if (LooksConvex is not null || context.Remaining < ConvexityTest.LeastCost || !Best.IsFeasible)
            return false;
        var cost = ConvexityTest.Cost(context);
        var isEnding = LowerBound is { } bound && (Best.Value - bound <= context.Tolerance
            || context.Remaining - Math.Max(context.Scheduler.Lookahead, descent.Next!.Count) < cost);
        return isEnding || descent.IsSlow(Math.Min(Negligible, descent.Leg.Resolution), StalledWindows)
            || (context.Region.Halfspaces.Count == 0 && context.Remaining >= AmpleTests * cost && HasSlowed(descent));
    }

    private double StalledWindows =>
        Math.Clamp(context.Domain.AffineDimension / DimensionsPerWindow, FewestWindows, MostWindows);
}
