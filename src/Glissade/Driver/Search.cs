using System.Diagnostics;

namespace Glissade;

/// <summary>
/// The one loop behind every run, in ask-and-tell form: ask for a batch, make its calls however you like, tell it
/// their values, and ask again until there is none. It keeps the budget, counts failures and decides when to stop.
/// </summary>
public sealed class Search
{
    private readonly Run run;
    private readonly Incumbent incumbent;
    private readonly Stage searching;
    private readonly long began = Stopwatch.GetTimestamp();
    private (Closing Calls, Stage Stage, StopReason Reason)? closing;
    private StopReason? stop;
    private long reported;

    /// <summary>Prepares a run. No call is asked for yet.</summary>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the start is outside the set.</exception>
    public Search(ConvexSet set, OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(set);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        options.Method.Validate();
        run = new Run(set, options);
        incumbent = new Incumbent(run);
        searching = new Stage(Steps().GetEnumerator(), new Batch(run));
    }

    /// <summary>The answer once <see cref="Ask"/> has returned null; before that, what cancelling would give.</summary>
    public Solution Solution
    {
        get
        {
            var verdict = (closing?.Calls ?? new Closing(run, incumbent)).Verdict();
            var value = double.IsFinite(verdict.Value) ? verdict.Value : double.NaN;
            return new()
            {
                X = run.ToUser(verdict.Point),
                Value = run.Sign * value,
                StandardError = verdict.StandardError,
                Improvement = double.IsNaN(value) ? null : verdict.Improvement,
                ImprovementError = verdict.ImprovementError,
                Gap = run.GapAt(value),
                Evaluations = run.Evaluations,
                Failures = run.Failures,
                LastFailure = run.LastFailure,
                Iterations = run.Iterations,
                LinearMinimizations = run.Domain.LinearMinimizations,
                Stop = stop ?? StopReason.Cancelled,
                Method = run.MethodName,
                Noise = run.Noise,
                Seed = run.Options.Seed,
                Notes = [.. run.Notes],
            };
        }
    }

    private Stage Current => closing?.Stage ?? searching;

    private double ShareOfTimeUsed => run.Options.TimeLimit is { } limit ? Stopwatch.GetElapsedTime(began) / limit : 0;

    // A method may need several batches to back out of a failing region, and a batch can hold d + 1 calls.
    private bool KeepsFailing => run.FailuresInARow > 200 + 8L * searching.Batch.Probes.Count;

    /// <summary>The next calls to make, or null if the run is over. Calls left unanswered are asked for again.</summary>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    public Batch? Ask(CancellationToken cancellation = default)
    {
        while (stop is null)
        {
            var batch = Current.Batch;
            batch.Collect();
            if (closing is null)
                incumbent.Consider(batch.Probes);

            if (batch.Count == 0)
                Advance();
            else if (cancellation.IsCancellationRequested)
                stop = StopReason.Cancelled;
            else if (ShareOfTimeUsed >= 1)
                stop = StopReason.Time;
            else if (closing is null && batch.Count > run.Remaining)
                Close(StopReason.Budget);
            else if (closing is null && IsTimeToClose(batch))
                Close(StopReason.Time);
            else
                return batch;
        }
        return null;
    }

    internal async Task<Solution> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        using var deadline = Deadline(cancellation);
        while (Ask(cancellation) is { } batch)
        {
            try
            {
                await evaluator.EvaluateAsync(batch, deadline.Token).ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (deadline.IsCancellationRequested)
            {
                // The next Ask ends the run.
            }
        }
        return Solution;
    }

    /// <summary>Interrupts a batch when the run is cancelled or out of time.</summary>
    internal CancellationTokenSource Deadline(CancellationToken cancellation)
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (run.Options.TimeLimit is { TotalMilliseconds: < int.MaxValue } limit)
            deadline.CancelAfter(limit * Math.Max(1 - ShareOfTimeUsed, 0));
        return deadline;
    }

    private IEnumerable<Probes> Steps()
    {
        foreach (var probes in Opening.Steps(run))
            yield return probes;
        if (double.IsNaN(run.StartValue) || run.Domain.Freedom == 0)
            yield break;
        foreach (var probes in run.Options.Method.Steps(run))
            yield return probes;
    }

    /// <summary>Hands a finished batch back to whoever asked for it, and takes the next.</summary>
    private void Advance()
    {
        if (closing is null && KeepsFailing)
        {
            stop = StopReason.Failed;
            return;
        }
        var hasMore = Current.MoveNext();
        if (closing is { Reason: var reason })
        {
            stop = hasMore ? null : reason;
            return;
        }

        Report();
        var isOutOfBudget = hasMore && (searching.Batch.Count == 0 || searching.Batch.Count > run.Remaining);
        if (double.IsNaN(run.StartValue) && (!hasMore || isOutOfBudget))
            stop = StopReason.Failed;
        else if (!hasMore || run.GapAt(incumbent.Value) <= run.Options.Tolerance)
            Close(StopReason.Converged);
        else if (isOutOfBudget)
            Close(StopReason.Budget);
    }

    private void Close(StopReason reason)
    {
        var calls = new Closing(run, incumbent);
        closing = (calls, new Stage(calls.Steps().GetEnumerator(), new Batch(run)), reason);
    }

    /// <summary>Whether, at the pace so far, this batch would leave too little time to measure the answer.</summary>
    private bool IsTimeToClose(Batch batch)
    {
        var used = ShareOfTimeUsed;
        var needed = used * (batch.Count + Closing.Reserve(run)) / (run.Evaluations + 1);
        return used > 0.5 && used + Math.Max(1.5 * needed, 0.02) > 1;
    }

    private void Report()
    {
        if (run.Iterations == reported)
            return;
        reported = run.Iterations;
        run.Options.Progress?.Report(new()
        {
            X = run.ToUser(run.Answer),
            Value = run.Sign * run.Estimate,
            Gap = run.GapAt(run.Estimate),
            Iterations = run.Iterations,
            Evaluations = run.Evaluations,
            Failures = run.Failures,
        });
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
