using System.Diagnostics;
using Glissade.Driver;
using Glissade.Planning;
using Glissade.Recording;
using Glissade.Solving;

namespace Glissade;

/// <summary>
/// The one loop behind every run, in ask-and-tell form: ask for a batch, make its calls however you like, tell it
/// their values, and ask again until there is none. It keeps the budget, counts failures and decides when to stop.
/// </summary>
public sealed class Search
{
    // While no call comes back, an asynchronous run looks at the clock and at the number of workers so often.
    private const int PollMilliseconds = 200;

    // To close, it waits for the calls that are out, for those that choose its answer and for those that measure it.
    // That seldom takes longer than so many times its longest call.
    private const int WaitsToClose = 2;

    // Once a run is cancelled or out of time, the method gets so long to take in its last calls.
    private const int GraceMilliseconds = 300;

    private readonly Lock turn = new();
    private readonly CallsOut? callsOut;
    private readonly OptimizerOptions options;
    private readonly Recorder? recorder;
    private readonly SearchDriver driver;
    private readonly long began, replayed;
    private CancellationToken deadline;
    private (CancellationToken Cancellation, long? OverdueSince)? step;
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
        callsOut = options.Asynchronous ? new CallsOut(driver, turn) : null;
        Context.Domain.Checkpoint = AbandonIfOverdue;
        Called = recorder is null ? null : recorder.Call;
        (began, replayed, reported) = (Stopwatch.GetTimestamp(), Context.Evaluations, Context.Iterations);
    }

    internal event CallListener? Called;

    /// <summary>The answer once <see cref="Ask"/> has returned null; before that, what cancelling would give.</summary>
    public Solution Solution => SolutionSoFar(isBrief: false);

    /// <summary>The same, without the costly analysis of a fit.</summary>
    internal Solution BriefSolution => SolutionSoFar(isBrief: true);

    internal SolverContext Context => driver.Context;

    /// <summary>Whether the calls are still the method's.</summary>
    internal bool IsSearching => driver.IsSearching;

    internal EarlierCount EarlierCount => driver.EarlierCount;

    // The deadline's timer may beat the stopwatch.
    private bool IsLate => deadline.IsCancellationRequested || ShareOfTimeUsed >= 1;

    private double ShareOfTimeUsed => options.TimeLimit is { } limit ? Stopwatch.GetElapsedTime(began) / limit : 0;

    /// <summary>
    /// Begins a search whose calls are experiments made by hand, or takes it up from its journal. It is for a few dozen
    /// calls: none is spent on repeats or held back, and people need not do as they are asked.
    /// </summary>
    /// <inheritdoc cref="Search(ConvexSet, OptimizerOptions)"/>
    public static Study ByHand(ConvexSet set, OptimizerOptions options) => new(set, options);

    /// <summary>
    /// The next calls to make, or null if the run is over. Calls left unanswered are asked for again.
    /// </summary>
    /// <remarks>
    /// An asynchronous run asks for each call once, and keeps at most <see cref="OptimizerOptions.Workers"/> out. Ask
    /// again after every answer. A batch of no calls means that it has to wait for one.
    /// </remarks>
    /// <param name="cancellation">Ends the run with the answer so far.</param>
    public Batch? Ask(CancellationToken cancellation = default) =>
        callsOut is null ? Next(cancellation) : AskForIdle(options.Workers, cancellation);

    /// <summary>Whether there is no call left to make. Unlike <see cref="Ask"/>, it hands out none.</summary>
    internal bool IsOver(CancellationToken cancellation)
    {
        // The first batch of an asynchronous run is chosen only when the number of workers is known.
        var isUnbegun = callsOut is not null && driver is { Workers: 0, Stop: null };
        return (!isUnbegun || cancellation.IsCancellationRequested) && Next(cancellation) is null;
    }

    internal async Task<Solution> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        using var source = Deadline(cancellation);
        try
        {
            if (callsOut is not null)
                await KeepBusyAsync(evaluator, source, cancellation).ConfigureAwait(false);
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

    private Solution SolutionSoFar(bool isBrief)
    {
        lock (turn)
        {
            var solution = driver.Solution(stop ?? driver.Stop ?? StopReason.Cancelled, isBrief);
            solution = recorder?.Whole(solution) ?? solution;
            solution.Seconds = recorder?.Now ?? Stopwatch.GetElapsedTime(began).TotalSeconds;
            return solution;
        }
    }

    private Batch? AskForIdle(int workers, CancellationToken cancellation)
    {
        lock (turn)
        {
            if (workers != driver.Workers && stop is null && driver.Stop is null)
            {
                recorder?.SetWorkers(workers);
                driver.SetWorkers(workers);
            }
            return Next(cancellation) is { } open ? callsOut!.Take(open) : null;
        }
    }

    private Batch? Next(CancellationToken cancellation)
    {
        while (stop is null)
        {
            var batch = Step(cancellation);
            Report();
            // The deadline is read first, because a cancellation reaches it second.
            var isLate = IsLate;
            if (batch is null || cancellation.IsCancellationRequested || isLate)
            {
                End(driver.Stop ?? (cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.Time));
            }
            else if (!driver.IsClosing && IsTimeToClose(batch))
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

    /// <summary>The driver's next batch. Null too if its own work has been abandoned.</summary>
    private Batch? Step(CancellationToken cancellation)
    {
        step = (cancellation, OverdueSince: null);
        try
        {
            return driver.Next();
        }
        catch (OperationCanceledException) when (step is { OverdueSince: not null })
        {
            return null;
        }
        finally
        {
            step = null;
        }
    }

    private void AbandonIfOverdue()
    {
        if (step is not var (cancellation, since) || !(cancellation.IsCancellationRequested || IsLate))
            return;
        step = (cancellation, since ??= Stopwatch.GetTimestamp());
        if (Stopwatch.GetElapsedTime(since.Value).TotalMilliseconds > GraceMilliseconds)
            throw new OperationCanceledException();
    }

    private async Task KeepBusyAsync(IEvaluator evaluator, CancellationTokenSource end, CancellationToken cancellation)
    {
        List<Task> running = [];
        try
        {
            while (AskForIdle(evaluator.Workers is > 0 and var all ? all : options.Workers, cancellation) is { } batch)
            {
                if (batch.Count > 0)
                    running.Add(AnswerAllAsync(evaluator, batch));
                await callsOut!.Answered.WaitAsync(TimeSpan.FromMilliseconds(PollMilliseconds), deadline)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                running.RemoveAll(task => task.IsCompletedSuccessfully);
                await (running.Find(task => task.IsCompleted) ?? Task.CompletedTask).ConfigureAwait(false);
            }
        }
        finally
        {
            if (callsOut!.Count > 0)
                await end.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        await Task.WhenAll(running).ConfigureAwait(false);

        // Calls may have come back since, and the journal has to end with the answer.
        if (driver.Stop is null)
            End(stop!.Value);
    }

    private async Task AnswerAllAsync(IEvaluator evaluator, Batch batch)
    {
        while (batch.Count > 0 && !deadline.IsCancellationRequested)
            await EvaluateAsync(evaluator, batch).ConfigureAwait(false);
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
        var needed = used * (batch.Count + Context.ClosingCalls) / (Context.Evaluations - replayed + 1);
        var waiting = WaitsToClose * callsOut?.LongestCall / options.TimeLimit ?? 0;
        return used + Math.Max(1.5 * needed + waiting, 0.02) > 1;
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
            Value = Context.Values.ToUser(Context.Estimate),
            Gap = Context.Values.SizeToUser(driver.Claims.ProvisionalGap(Context.Estimate)),
            Iterations = Context.Iterations + (origin?.Iterations ?? 0),
            Evaluations = Context.Evaluations + (origin?.Evaluations ?? 0),
            Failures = Context.Failures + (origin?.Failures ?? 0),
        });
    }
}
