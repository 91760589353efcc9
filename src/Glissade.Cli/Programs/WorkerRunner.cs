using System.Diagnostics;
using Glissade.Cli.Problems;
using static System.FormattableString;

namespace Glissade.Cli.Programs;

/// <summary>Keeps one worker program running, and decides which call fails when it ends or hangs.</summary>
internal sealed class WorkerRunner(Launcher launcher, string program, WorkerSpec spec, WorkerProfile profile) : IRunner
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongWait = TimeSpan.FromSeconds(5);

    private readonly TimeSpan? startupTimeout = spec.StartupTimeout ?? spec.Timeout + TimeSpan.FromSeconds(30);
    private WorkerSession? current;

    public int PreferredBatchSize { get; private set; } = 1;

    private string Reply => $"print one line a call, as in {{\"id\": 7, \"{Wording.Word(spec.Returns)}\": "
        + (spec.Returns == Returns.Value ? "1.5" : "[1.5, 0.2]")
        + "}, and flush its output after each (in Python, print(..., flush=True))";

    public async Task RunAsync(IReadOnlyList<Call> calls, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        try
        {
            for (var left = calls; left.Count > 0;)
                left = await ExchangeAsync(left, cancellation);
        }
        catch
        {
            await StopAsync();
            throw;
        }

        // Sending requests ahead saves a round trip each, but hides which of them a crashed worker read. So only a
        // worker that has been fast and reliable gets several: a few milliseconds' work, and less than a pipe holds.
        var quick = TimeSpan.FromMilliseconds(2 * calls.Count) / Stopwatch.GetElapsedTime(began);
        var fitting = (1 << 15) / Protocol.RequestSize(calls[0].Point.Length, spec.Choices);
        var isReliable = current is { Answers: >= 1000 } && !profile.HasExitedEarly;
        PreferredBatchSize = isReliable ? (int)Math.Max(1, Math.Min(quick, fitting)) : 1;
    }

    public async ValueTask DisposeAsync()
    {
        if (current?.Child is not { } child)
            return;
        child.CloseInput();
        await child.Exited.CompletesWithin(LongWait);
        await StopAsync();
    }

    /// <summary>Sends calls, and returns those that have to be sent again because the program ended first.</summary>
    private async Task<IReadOnlyList<Call>> ExchangeAsync(IReadOnlyList<Call> calls, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var session = current ??= new(launcher, program, spec);
        session.Send(calls);
        var timedOut = await SuperviseAsync(session, cancellation);
        var wasInputClosed = session.Child.IsInputClosed;
        if (!timedOut && !session.Answered.IsCompleted)
            await session.Child.WaitForEndAsync(cancellation);
        var unanswered = session.TakePending();
        session.ThrowIfFaulted();
        if (unanswered.Length == 0)
        {
            if (wasInputClosed)
                await DisposeAsync();
            else
                (profile.HasReplied, profile.DeadlockTimeout) = (true, LongWait);
            return [];
        }

        // A worker that has answered, and then leaves a request unread, has exited between calls.
        var failed = timedOut || session.Answers == 0 || session.MayHaveRead ? 1 : 0;
        var exit = timedOut ? null : session.Child.ExitDescription;
        var failure = session.Child.Explain(
            timedOut ? Invariant($"the worker did not answer within the timeout of {spec.Timeout?.TotalSeconds} s")
                + (profile.HasReplied ? "" : " (does it flush its output?)")
            : wasInputClosed ? $"the worker read on without answering, and {exit} when its input closed"
            : $"the worker {exit} without answering");
        profile.HasExitedEarly = true;
        profile.DropsWorkAtEndOfInput |= wasInputClosed && !session.HasPrinted;
        await StopAsync();
        foreach (var call in unanswered[..failed])
            call.Report(Outcome.Failed(failure));
        return unanswered[failed..];
    }

    /// <summary>Waits for the answers or the program's exit. True if the timeout comes first.</summary>
    private async Task<bool> SuperviseAsync(WorkerSession session, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var over = Task.WhenAny(session.Answered, session.Child.Exited);
        TimeSpan? inputClosedAt = null;
        while (!await over.CompletesWithin(PollInterval, cancellation))
        {
            var waited = Stopwatch.GetElapsedTime(began);
            if (session.Answers == 0 && IsLoading(session, waited))
                session.RestartClock();
            else if (session.IdleTime > spec.Timeout)
                return true;
            else if (inputClosedAt is null && CloseInputIfDeadlocked(session))
                inputClosedAt = waited;
        }
        // A worker that answered long after its input closed was computing on another thread: wait longer next time.
        if (Stopwatch.GetElapsedTime(began) - inputClosedAt is { } delay)
            profile.DeadlockTimeout = delay > LongWait / 5 ? 2 * Stopwatch.GetElapsedTime(began) : PollInterval;
        return false;
    }

    /// <summary>The first call starts when the program reads it or, where that cannot be told, after a delay.</summary>
    private bool IsLoading(WorkerSession session, TimeSpan waited)
    {
        if (OperatingSystem.IsLinux() && session.MayHaveRead)
            return false;
        // Only Linux shows whether the request was read, so elsewhere a missing flush looks the same as loading.
        if (!profile.HasReplied && !OperatingSystem.IsLinux() && waited > LongWait)
            WarnOfNoAnswer(session.Child);
        else if (!profile.HasReplied && waited > 3 * LongWait)
            profile.WarnOnce("The worker is still loading, or does not read requests from its input", session.Child);
        if (!(waited > startupTimeout))
            return true;
        if (session.MayHaveRead || profile.HasReplied)
            return false;
        throw new ObjectiveException(session.Child.Explain(
            Invariant($"The worker did not read its first request within {startupTimeout.Value.TotalSeconds} s. ")
            + "If it needs longer to load, raise startup_timeout in [objective]"));
    }

    /// <summary>
    /// A worker that does not flush, or does not follow the protocol, waits for the tool while the tool waits for it.
    /// Closing its input makes it exit and flush. That is not done to one that may be computing on another
    /// thread, once it has answered or dropped a call. Returns whether it was done.
    /// </summary>
    private bool CloseInputIfDeadlocked(WorkerSession session)
    {
        var child = session.Child;
        if (session.IdleTime > profile.DeadlockTimeout
            && Linux.IsBlockedOn(child.Input, child.Id) && !Linux.IsBusy(child.Id))
        {
            profile.WarnOnce($"The worker is waiting for input, but has not answered its call. It must {Reply}", child);
            if (!(profile.HasReplied || profile.DropsWorkAtEndOfInput) || Linux.HasOneThreadAndNoChildren(child.Id))
                child.CloseInput();
            return child.IsInputClosed;
        }
        if (!profile.HasReplied && session.IdleTime > LongWait)
            WarnOfNoAnswer(child);
        return false;
    }

    private void WarnOfNoAnswer(ChildProcess child) =>
        profile.WarnOnce($"The worker has not answered yet. Unless it is this slow, make it {Reply}", child);

    private async Task StopAsync()
    {
        if (Interlocked.Exchange(ref current, null) is not { } session)
            return;
        session.TakePending();
        await session.Child.DisposeAsync();
    }
}
