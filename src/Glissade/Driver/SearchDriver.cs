using Glissade.Analysis;
using Glissade.Planning;
using Glissade.Solving;
using Glissade.Solving.Scheduling;

namespace Glissade.Driver;

/// <summary>
/// The initialisation, the method and the final evaluation, within the budget. It knows no clock, so the same values
/// and commands always bring it to the same state. Only in an asynchronous run does the order of the values matter.
/// </summary>
internal sealed class SearchDriver
{
    private readonly Stage searching;
    private readonly Planner planner;

    // Kept until the method makes another call, so that an answer is never measured twice.
    private (FinalEvaluation Calls, Stage Stage)? final;
    private StopReason? reason;

    // An asynchronous run closes only once the calls that are out have come back.
    private StopReason? closing;
    private bool hasNewWorkers;
    private long failuresIgnoredUpTo, averaged;
    private double estimate = double.NaN;

    // Kept until the next call or stop, so that an answer is never explained twice.
    private (long Calls, StopReason? Stop, Evidence Evidence)? explained;

    /// <summary>Starts a run, or one that stays closed until <see cref="Resume"/> gives it cause.</summary>
    public SearchDriver(ConvexSet set, OptimizerOptions options, StopReason? closed = null, CallLog? log = null)
    {
        Context = new SolverContext(set, options, log);
        options.Method.RequireSupportOf(Context.Domain, options);
        planner = new(Context);
        Claims = new(Context, planner);
        var batches = Context.Scheduler.Run(planner.Steps().Concat(Context.Scheduler.Drain()));
        searching = new(batches.GetEnumerator(), new(Context));
        Stop = reason = closed;
    }

    public SolverContext Context { get; }

    public Claims Claims { get; }

    public StopReason? Stop { get; private set; }

    public EarlierCount EarlierCount => planner.Earlier.Count;

    public bool IsSearching => reason is null;

    public bool IsClosing => !IsSearching || closing is not null;

    /// <summary>How many calls an asynchronous run keeps out; 0 until it has been told.</summary>
    public int Workers { get; private set; }

    private Incumbent Incumbent => Context.Incumbent;

    private Stage Current => !IsSearching && final is { Stage: var stage } ? stage : searching;

    // A method may need several batches to back out of a failing region, and a batch can hold d + 1 calls.
    private bool KeepsFailing =>
        Math.Min(Context.FailuresInARow, Context.Evaluations - failuresIgnoredUpTo)
            > 200 + 8L * Math.Max(searching.Batch.Probes.Count, Context.Scheduler.Largest);

    // A budget may have been lowered since a batch was asked for. In a wide run its calls cannot be taken back.
    private long Affordable => IsSearching && !Context.Scheduler.IsWide
        ? Context.Remaining + Context.Scheduler.Pending
        : Context.Budget - Context.Evaluations;

    private bool IsWaitingForCalls => Context.Options.Asynchronous && IsSearching && searching.Batch.Count > 0;

    /// <summary>The calls that are still to be answered, or null at the end. Asking again changes nothing.</summary>
    public Batch? Next()
    {
        while (Stop is null)
        {
            var batch = Current.Batch;
            batch.Narrow();
            if (batch.Count == 0 && closing is { } why)
                Close(why);
            else if (batch.Count == 0 || (IsWaitingForCalls && HasNews(batch)))
                Advance();
            else if (batch.Uncharged <= Affordable)
                return batch;
            else if (IsSearching)
                CloseAtOnce(StopReason.Budget);
            else
                Stop = reason;
        }
        return null;
    }

    /// <summary>Leaves the method where it is, and turns to measuring its answer.</summary>
    public void Close(StopReason why)
    {
        if (IsWaitingForCalls)
            closing = why;
        else
            CloseAtOnce(why);
    }

    /// <summary>Changes how many calls an asynchronous run keeps out.</summary>
    public void SetWorkers(int count)
    {
        // The answers so far are taken in first, whether or not anybody has asked since.
        if (Workers > 0)
            Next();
        (Workers, Context.Scheduler.Width, hasNewWorkers) = (count, count, true);
    }

    /// <summary>Sets the budget, and returns to the method if what stopped it may no longer hold.</summary>
    public void Resume(long budget)
    {
        if (Stop == StopReason.Failed)
            failuresIgnoredUpTo = Context.Evaluations;
        if (closing == StopReason.Time)
            closing = null;
        var hasMoreRoom = reason == StopReason.Time || (reason == StopReason.Budget && budget > Context.Budget);
        if (hasMoreRoom || Stop == StopReason.Failed)
        {
            Settle();
            Stop = reason = null;
        }
        Context.Budget = budget;
    }

    /// <summary>The answer by every call told so far. Reading it changes nothing.</summary>
    /// <param name="stop">Why it ended, or would.</param>
    /// <param name="isBrief">Whether to leave out the history, a front and the analysis of a fit.</param>
    public Solution Solution(StopReason stop, bool isBrief = false)
    {
        var pending = Current.Batch.Pending();
        var (best, last) = IsSearching && pending.Calls > 0 ? (WithOpenBatch(), null) : (Incumbent, final?.Calls);
        var answer = Context.Noise.IsExact ? best.Point : last?.Answer ?? Context.Answer;
        return Context.Domain.Holding(answer, () => Describe(best, last, pending, stop, isBrief));
    }

    /// <inheritdoc cref="Batch.LogSoFar"/>
    public CallLog LogSoFar() => Current.Batch.LogSoFar();

    private Solution Describe(
        Incumbent best, FinalEvaluation? last, (int Calls, int Failures) pending, StopReason stop, bool isBrief)
    {
        var measurement = Measurement.Of(Context, best, last ?? new(Context), isComplete: Stop is not null);
        var mean = measurement.EstimateOf(Response.Value);
        var value = double.IsFinite(measurement.Value) ? Context.Criterion.Possible(measurement.Value) : double.NaN;
        var outputs = OutputClaims.Of(Context, measurement);
        var fit = Context.Criterion.Fit is null || isBrief ? null : Claims.Fit(measurement, outputs, last);
        var front = Context.Criterion.IsTradeoff && !isBrief ? Claims.Front(measurement) : null;
        string[] findings =
            [.. Claims.Findings(measurement, isFinal: Stop is not null), .. fit?.Notes ?? [], .. front?.Notes ?? []];
        return new()
        {
            X = Context.ToUser(measurement.Point),
            Space = Context.Options.Space,
            Value = Context.Values.ToUser(value),
            Estimate = estimate,
            StandardError = Context.Values.SizeToUser(mean?.StandardError),
            Interval = Context.Values.ToUser(mean?.Interval is var (low, high)
                ? (Context.Criterion.Possible(low), Context.Criterion.Possible(high))
                : null),
            Converged = Claims.HasConverged(measurement),
            Outputs = outputs,
            Fit = fit?.Result,
            Front = front?.Members ?? [],
            Improvement = double.IsNaN(value) ? null : Context.Values.SizeToUser(measurement.Improvement),
            ImprovementError = Context.Values.SizeToUser(measurement.ImprovementError),
            Gap = Context.Values.SizeToUser(Claims.Gap(measurement)),
            Evaluations = Context.Evaluations + pending.Calls,
            Failures = Context.Failures + pending.Failures,
            LastFailure = Current.Batch.LastFailure ?? Context.LastFailure,
            Iterations = Context.Iterations,
            LinearMinimizations = Context.Domain.LinearMinimizations,
            Stop = stop,
            Method = Context.MethodName,
            Noise = Context.Noise.IsContradicted ? Context.Noise.Evidence : Context.Noise.Kind,
            Seed = Context.Options.Seed,
            Findings = findings,
            Evidence = isBrief ? null : EvidenceFor(measurement, last, pending.Calls),
            Notes = [.. Context.Notes, .. findings, .. Claims.Unbounded(measurement.Point, stop)],
        };
    }

    private Evidence EvidenceFor(Measurement answer, FinalEvaluation? last, int pending)
    {
        var calls = Context.Evaluations + pending;
        if (explained is not { } known || (known.Calls, known.Stop) != (calls, Stop))
        {
            var history = LogSoFar().History;
            var measured = answer.Exactness is null ? null : last?.Survey?.FindingsAt(answer.Value);
            explained = (calls, Stop, new(Context.Domain.Set, Context.Options, history)
            {
                Measured = measured,
                ClosingCalls = IsSearching ? 0 : calls - last?.Began ?? 0,
            });
        }
        return explained.Value.Evidence;
    }

    /// <summary>The best call with the open batch. The incumbent must wait: ties would go to early answers.</summary>
    private Incumbent WithOpenBatch()
    {
        if (Context.Criterion.IsTradeoff && Incumbent.Rank.IsFeasible)
            return Incumbent;
        var latest = new Incumbent(Context);
        latest.Consider(searching.Batch.Probes);
        return latest.Rank.Beats(Incumbent.Rank) ? latest : Incumbent;
    }

    private bool HasNews(Batch batch) => closing is null && (batch.Uncharged > batch.Count || hasNewWorkers);

    /// <summary>Hands the answered calls back to whoever asked for them, and takes the next.</summary>
    private void Advance()
    {
        Settle();
        hasNewWorkers = false;
        if (!IsSearching)
            Stop = Current.MoveNext() ? null : reason;
        else if (KeepsFailing)
            Stop = IsWaitingForCalls ? null : StopReason.Failed;
        else if (!searching.MoveNext())
            Close(planner.WhyEnded);
        else if (searching.Batch.Count == 0)
            Close(StopReason.Budget);
        Average();
    }

    private void CloseAtOnce(StopReason why)
    {
        Settle();
        (reason, closing) = (why, null);
        if (double.IsNaN(Context.StartValue))
        {
            Stop = Context.Evaluations > 0 ? StopReason.Failed : why;
        }
        else if (final is null)
        {
            planner.Front?.Noisy?.Finish();

            // A tolerance asks to save calls.
            var calls = new FinalEvaluation(Context, planner.Search?.RareLosses.ExpectedLoss)
            {
                MaySurvey = why == StopReason.Converged && planner is { HasConverged: true, IsWithinTolerance: false },
            };
            var steps = new Scheduler(Context, width: null, isFinal: true).Run(calls.Steps());
            final = (calls, new Stage(steps.GetEnumerator(), new Batch(Context)));
        }
    }

    /// <summary>
    /// The guess of one iteration is mostly noise. These weights rest on the last tenth of them or so.
    /// </summary>
    private void Average()
    {
        if (Context.Iterations == averaged || !double.IsFinite(Context.Estimate))
            return;
        averaged = Context.Iterations;
        var weight = 10.0 / (averaged + 9);
        var latest = Context.Values.ToUser(Context.Estimate);
        estimate = double.IsFinite(estimate) ? double.Lerp(estimate, latest, weight) : latest;
    }

    private void Settle()
    {
        var batch = Current.Batch;
        if (!batch.Charge())
            return;
        if (IsSearching)
            final = null;
        if (IsSearching || Context.Noise.IsExact)
            Incumbent.Consider(batch.Probes);
    }

    /// <summary>A sequence of batches, and the one that is open.</summary>
    private sealed record Stage(IEnumerator<Probes> Steps, Batch Batch)
    {
        public bool MoveNext()
        {
            var hasMore = Steps.MoveNext();
            Batch.Open(hasMore ? Steps.Current : Probes.OutOfBudget);
            return hasMore;
        }
    }
}
