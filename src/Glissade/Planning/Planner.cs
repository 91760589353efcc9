using Glissade.Failures;
using Glissade.NoiseEstimation;
using Glissade.Planning.Combinations;
using Glissade.Planning.Fronts;
using Glissade.Planning.Restarts;
using Glissade.Solving;

namespace Glissade.Planning;

/// <summary>
/// Decides who gets the next calls. A run is a series of searches, each from the answer so far. One ends when it has
/// converged, or when what it took for granted no longer holds: the kind of noise, the bounds or the size of values.
/// </summary>
internal sealed class Planner
{
    // A search may be outdated before its first call, but not for ever.
    private const int MostIdleSearches = 100;

    private readonly SolverContext context;
    private readonly Method method;
    private readonly Replication replication;
    private readonly TargetTest target;
    private readonly Initialization initialization;
    private double[] scale = [];

    // Null unless the answer is an optimum, and then whether its convexity has been tested.
    private bool? optimum;

    public Planner(SolverContext context)
    {
        (this.context, method, replication) = (context, context.Options.Method, new(context));
        (Earlier, OpenBounds, target) = (new(context), new(context), new(context, replication));
        initialization = new(context, replication, Earlier);
    }

    public EarlierCalls Earlier { get; }

    public OpenBounds OpenBounds { get; }

    /// <summary>The latest search, with all that it has found out. Null for the paper's methods.</summary>
    public Multistart? Search { get => Choices is null ? field : Choices.Last; private set; }

    /// <summary>The latest search, if the set has choices.</summary>
    public ChoiceSearch? Choices { get; private set; }

    /// <summary>The latest search, if there are several objectives.</summary>
    public FrontSearch? Front { get; private set; }

    /// <summary>Whether the bound on the gap is as small as the user has asked.</summary>
    public bool IsWithinTolerance => GapAt(context.Incumbent.Value) <= context.Tolerance;

    /// <summary>Whether the best call has passed a test of local optimality.</summary>
    public bool HasConverged => Choices?.HasConverged ?? Search?.HasConverged ?? false;

    public StopReason WhyEnded =>
        target.IsReached ? StopReason.Target : OpenBounds.IsExhausted ? StopReason.Unbounded : StopReason.Converged;

    /// <summary>The paper's methods take constants in the user's units, and so keep those.</summary>
    private int ValueShift =>
        method.IsReference ? 0 : context.Values.ShiftFor(context.Ledger.Lowest, context.Ledger.Peak);

    private bool IsOutdated => context.Noise.IsContradicted || OpenBounds.NeedsRoom || ValueShift != 0;

    /// <summary>Null unless a bound has been found, and the objective has passed the test of convexity.</summary>
    public double? GapAt(double value) =>
        Search?.Descents is { LooksConvex: true, LowerBound: { } bound } && !double.IsNaN(value)
            && context.Incumbent.Rank.IsFeasible
            ? Math.Max(value - bound, 0)
            : null;

    public IEnumerable<Probes> Steps()
    {
        foreach (var probes in initialization.Steps())
            yield return probes;
        if (double.IsNaN(context.StartValue) || context.Domain.IsSinglePoint)
            yield break;
        foreach (var probes in Earlier.Verify().Concat(ValueShift != 0 ? context.Scheduler.Drain() : []))
            yield return probes;
        Rescale();

        scale = initialization.Scale;
        var (failures, leg) = (new FailureHandler(context), Earlier.Lead(FirstLeg() with { IsFirst = true }));
        for (var (goesOn, idle) = (true, 0); goesOn;)
        {
            var began = context.Evaluations;
            var search = method.IsReference ? method.Steps(leg)
                : context.Criterion.IsTradeoff ? (Front = new(leg, method)).Steps()
                : context.Domain.Choices.Combinations > 1 ? PlanChoices(leg)
                : leg.Through(failures.Watch, Plan);
            foreach (var probes in Supervise(search))
                yield return probes;
            var wasInterrupted = IsOutdated;
            // Calls that are still out may show noise or move the answer.
            foreach (var probes in context.Scheduler.Drain())
                yield return probes;

            // A method that ends on failed calls has not converged. If they go on, the run stops as failed.
            var hasFailed = context.FailuresInARow > 0 && context.Evaluations > began && !method.IsReference;
            idle = context.Evaluations > began ? 0 : idle + 1;
            goesOn = !target.IsReached && (wasInterrupted || IsOutdated || hasFailed) && idle < MostIdleSearches;
            if (goesOn && OpenBounds.NeedsRoom)
                (goesOn, failures) = (TryWiden(), new FailureHandler(context));
            leg = goesOn ? NextLeg() : leg;
        }
    }

    private Leg FirstLeg() => new(context, context.Start, context.StartValue, scale, context.Random);

    /// <summary>Accepts what has changed, and goes on from the answer so far.</summary>
    private Leg NextLeg()
    {
        Rescale();
        var wasMisled = context.Noise.IsContradicted && context.Noise.IsExact;
        if (wasMisled)
            context.Note("The objective seemed exact at first, but is noisy. The search went on as for noise.");
        context.Noise.Accept();
        var isLuck = wasMisled && context.IsStartFeasible
            && context.StartValue - context.Estimate < Significance.Likely * context.Noise.Level;
        return (isLuck ? FirstLeg().From(context.Start, context.StartValue) : FirstLeg().FromAnswer()) with
        {
            IsFirst = true,
        };
    }

    private void Rescale()
    {
        if (ValueShift != 0)
            context.ScaleValues(ValueShift);
    }

    private bool TryWiden()
    {
        if (!OpenBounds.TryWiden())
            return false;
        scale = InitialScale.Covering(context, OpenBounds.Answer);
        return true;
    }

    private IEnumerable<Probes> Plan(Leg leg) => (Search = new(leg, method)).Steps().Concat(OpenBounds.TryEdges());

    private IEnumerable<Probes> PlanChoices(Leg leg) =>
        (Choices = ChoiceSearch.For(leg, method)).Steps().Concat(OpenBounds.TryEdges());

    /// <summary>A new optimum is checked at once, so that it can be claimed however the run ends.</summary>
    private IEnumerable<Probes> VerifyOptimum()
    {
        var before = optimum;
        optimum = Choices is { HasConverged: true } ? true
            : Search?.Descents is { IsOptimal: true } descents ? descents.LooksConvex is not null
            : null;
        return optimum is { } isTested && optimum != before
            ? context.Scheduler.Aside(replication.Verify(kept: isTested ? 0 : ConvexityTest.Cost(context)))
            : [];
    }

    /// <summary>Passes on a search's batches, with the run's own checks between them.</summary>
    private IEnumerable<Probes> Supervise(IEnumerable<Probes> search)
    {
        using (var steps = search.GetEnumerator())
        {
            while (true)
            {
                foreach (var probes in VerifyOptimum())
                    yield return probes;
                foreach (var probes in target.Check())
                    yield return probes;
                if (target.IsReached || IsOutdated)
                    yield break;
                if (IsWithinTolerance || !steps.MoveNext())
                    break;
                yield return steps.Current;
                foreach (var probes in method.IsReference ? [] : replication.Check())
                    yield return probes;
            }
        }
        foreach (var probes in method.IsReference ? [] : replication.Confirm())
            yield return probes;
    }
}
