using System.Diagnostics;
using Glissade.Driver;
using Glissade.Recording;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// The one loop behind every run, in ask-and-tell form: ask for a batch, make its calls however you like, tell it
/// their values, and ask again until there is none. It keeps the budget, counts failures and decides when to stop.
/// </summary>
public sealed class Search
{
    private readonly OptimizerOptions options;
    private readonly Recorder? recorder;
    private readonly SearchDriver driver;
    private readonly long began, replayed;
    private CancellationToken deadline;
    private StopReason? stop;
    private long reported;

    /// <summary>Prepares a run, and replays its journal if it has one. No call is asked for yet.</summary>
    /// <param name="set">The points that are allowed.</param>
    /// <param name="options">The budget, and anything else that differs from the defaults.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range or at odds with the journal, or the start is outside the set.
    /// </exception>
    /// <exception cref="InvalidDataException">The journal is not one that this release can read.</exception>
    public Search(ConvexSet set, OptimizerOptions options)
    {
        ArgumentNullException.ThrowIfNull(set);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        options.Method.Validate();
        this.options = options;
        recorder = options.Journal is { } journal ? new Recorder(journal, set, options) : null;
        driver = recorder?.Driver ?? new SearchDriver(set, options);
        Called = recorder is null ? null : recorder.Call;
        (began, replayed, reported) = (Stopwatch.GetTimestamp(), Context.Evaluations, Context.Iterations);
    }

    internal event CallListener? Called;

    /// <summary>The answer once <see cref="Ask"/> has returned null; before that, what cancelling would give.</summary>
    public Solution Solution
    {
        get
        {
            var solution = driver.Solution(stop ?? driver.Stop ?? StopReason.Cancelled);
            return recorder?.Whole(solution) ?? solution;
        }
    }

    internal SolverContext Context => driver.Context;

    internal EarlierCount EarlierCount => driver.EarlierCount;

    private double ShareOfTimeUsed => options.TimeLimit is { } limit ? Stopwatch.GetElapsedTime(began) / limit : 0;

    /// <summary>
    /// The next calls to make, or null if the run is over. Calls left unanswered are asked for again.
    /// </summary>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    public Batch? Ask(CancellationToken cancellation = default)
    {
        while (stop is null)
        {
            var batch = driver.Next();
            Report();
            // The deadline is read first, because a cancellation reaches it second. Its timer may beat the stopwatch.
            var isLate = deadline.IsCancellationRequested || ShareOfTimeUsed >= 1;
            if (batch is null || cancellation.IsCancellationRequested || isLate)
            {
                End(driver.Stop ?? (cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.Time));
            }
            else if (driver.IsSearching && IsTimeToClose(batch))
            {
                recorder?.CloseForTime();
                driver.Close(StopReason.Time);
            }
            else
            {
                recorder?.Checkpoint();
                batch.Listener = Called;
                return batch;
            }
        }
        return null;
    }

    internal async Task<Solution> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        using var source = Deadline(cancellation);
        try
        {
            while (Ask(cancellation) is { } batch)
                await EvaluateAsync(evaluator, batch).ConfigureAwait(false);
            return Solution;
        }
        catch
        {
            End(StopReason.Failed);
            throw;
        }
    }

    /// <summary>Interrupts a batch when the run is cancelled or out of time.</summary>
    internal CancellationTokenSource Deadline(CancellationToken cancellation)
    {
        var source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (options.TimeLimit is { TotalMilliseconds: < int.MaxValue } limit)
            source.CancelAfter(limit * Math.Max(1 - ShareOfTimeUsed, 0));
        deadline = source.Token;
        return source;
    }

    private async ValueTask EvaluateAsync(IEvaluator evaluator, Batch batch)
    {
        var asked = batch.Count;
        try
        {
            await evaluator.EvaluateAsync(batch, deadline).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            return;
        }
        batch.Narrow();
        if (batch.Count == asked && !deadline.IsCancellationRequested)
            throw new InvalidOperationException("The evaluator returned without answering any call of its batch.");
    }

    private void End(StopReason reason)
    {
        stop = reason;
        recorder?.End(reason);
    }

    /// <summary>Whether, at the pace so far, this batch would leave too little time to measure the answer.</summary>
    private bool IsTimeToClose(Batch batch)
    {
        if (ShareOfTimeUsed is not (> 0.5 and var used))
            return false;
        var needed = used * (batch.Count + Context.Reserve) / (Context.Evaluations - replayed + 1);
        return used + Math.Max(1.5 * needed, 0.02) > 1;
    }

    private void Report()
    {
        if (Context.Iterations == reported)
            return;
        reported = Context.Iterations;
        var origin = recorder?.Origin;
        options.Progress?.Report(new()
        {
            X = Context.ToUser(Context.Answer),
            Value = Context.Sign * Context.Estimate,
            Gap = Context.GapAt(Context.Estimate),
            Iterations = Context.Iterations + (origin?.Iterations ?? 0),
            Evaluations = Context.Evaluations + (origin?.Evaluations ?? 0),
            Failures = Context.Failures + (origin?.Failures ?? 0),
        });
    }
}
