using System.Diagnostics;
using Glissade.Cli.Problems;
using static System.FormattableString;

namespace Glissade.Cli.Programs;

/// <summary>Keeps one worker program running, and decides which call is to blame when it ends or hangs.</summary>
internal sealed class WorkerRunner(Launcher launcher, string program, WorkerSpec spec, WorkerHabits habits) : IRunner
{
    private const string Reply = "print one line a call, as in {\"id\": 7, \"value\": 1.5}, "
        + "and flush its output after each (in Python, print(..., flush=True))";

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongSilence = TimeSpan.FromSeconds(5);

    private readonly TimeSpan? startupTimeout = spec.StartupTimeout ?? spec.Timeout + TimeSpan.FromSeconds(30);
    private Conversation? current;

    public int Appetite { get; private set; } = 1;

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

        // Sending requests ahead saves a round trip each, but blurs which of them a dying worker saw. So only a
        // worker that has proved quick and steady gets several: a few milliseconds' work, and less than a pipe holds.
        var quick = TimeSpan.FromMilliseconds(2 * calls.Count) / Stopwatch.GetElapsedTime(began);
        var fitting = (1 << 15) / Protocol.RequestSize(calls[0].Point.Length);
        Appetite = current is { Answers: >= 1000 } && !habits.Ends ? (int)Math.Max(1, Math.Min(quick, fitting)) : 1;
    }

    public async ValueTask DisposeAsync()
    {
        if (current?.Child is not { } child)
            return;
        child.CloseInput();
        await child.Exited.CompletesWithin(LongSilence);
        await StopAsync();
    }

    /// <summary>Sends calls, and returns those that have to be sent again because the program ended first.</summary>
    private async Task<IReadOnlyList<Call>> ExchangeAsync(IReadOnlyList<Call> calls, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var talk = current ??= new(launcher, program, spec.Arguments.Skip(1));
        talk.Send(calls);
        var isLate = await SuperviseAsync(talk, cancellation);
        var wasCutOff = talk.Child.IsInputClosed;
        if (!isLate && !talk.Answered.IsCompleted)
            await talk.Child.SettleAsync(cancellation);
        var unanswered = talk.Withdraw();
        talk.ThrowIfFaulted();
        if (unanswered.Length == 0)
        {
            if (wasCutOff)
                await DisposeAsync();
            else
                (habits.Answers, habits.Patience) = (true, LongSilence);
            return [];
        }

        // A worker that has answered, and then leaves a request unread, has merely retired.
        var blamed = isLate || talk.Answers == 0 || talk.MayHaveRead ? 1 : 0;
        var failure = talk.Child.Explain(
            isLate ? Invariant($"the worker did not answer within the timeout of {spec.Timeout?.TotalSeconds} s")
            : wasCutOff ? $"the worker read on without answering, and {talk.Child.Ending} when its input closed"
            : $"the worker {talk.Child.Ending} without answering");
        habits.Ends = true;
        habits.Abandons |= wasCutOff && !talk.HasPrinted;
        await StopAsync();
        foreach (var call in unanswered[..blamed])
            call.Report(Outcome.Failed(failure));
        return unanswered[blamed..];
    }

    /// <summary>Waits for the answers or the program's exit. True if the timeout comes first.</summary>
    private async Task<bool> SuperviseAsync(Conversation talk, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var over = Task.WhenAny(talk.Answered, talk.Child.Exited);
        TimeSpan? cutOff = null;
        while (!await over.CompletesWithin(Tick, cancellation))
        {
            var waited = Stopwatch.GetElapsedTime(began);
            if (talk.Answers == 0 && IsLoading(talk, waited))
                talk.RestartClock();
            else if (talk.Silence > spec.Timeout)
                return true;
            else if (cutOff is null && BreakStalemate(talk))
                cutOff = waited;
        }
        // A worker that took its time after being cut off was at work on another thread, and deserves more patience.
        if (Stopwatch.GetElapsedTime(began) - cutOff is { } delay)
            habits.Patience = delay > LongSilence / 5 ? 2 * Stopwatch.GetElapsedTime(began) : Tick;
        return false;
    }

    /// <summary>The first call starts when the program reads it or, where that cannot be told, after a grace.</summary>
    private bool IsLoading(Conversation talk, TimeSpan waited)
    {
        if (OperatingSystem.IsLinux() && talk.MayHaveRead)
            return false;
        if (!habits.Answers && waited > 3 * LongSilence)
            habits.WarnOnce("The worker is still loading, or does not read requests from its input", talk.Child);
        if (!(waited > startupTimeout))
            return true;
        if (talk.MayHaveRead || habits.Answers)
            return false;
        throw new ObjectiveException(talk.Child.Explain(
            Invariant($"The worker did not read its first request within {startupTimeout.Value.TotalSeconds} s. ")
            + "If it needs longer to load, raise startup_timeout in [objective]"));
    }

    /// <summary>
    /// A worker that does not flush, or does not speak the protocol, waits for the tool while the tool waits for it.
    /// Closing its input makes it hand over what it has. That is not done to one that may be at work on another
    /// thread, once it has answered or abandoned a call. Returns whether it was done.
    /// </summary>
    private bool BreakStalemate(Conversation talk)
    {
        var child = talk.Child;
        if (talk.Silence > habits.Patience && Linux.IsBlockedOn(child.Input, child.Id) && !Linux.IsBusy(child.Id))
        {
            habits.WarnOnce($"The worker is waiting for input, but has not answered its call. It must {Reply}", child);
            if (!(habits.Answers || habits.Abandons) || Linux.IsAlone(child.Id))
                child.CloseInput();
            return child.IsInputClosed;
        }
        if (!habits.Answers && talk.Silence > LongSilence)
            habits.WarnOnce($"The worker has not answered yet. Unless it is this slow, make it {Reply}", child);
        return false;
    }

    private async Task StopAsync()
    {
        if (Interlocked.Exchange(ref current, null) is not { } talk)
            return;
        talk.Withdraw();
        await talk.Child.DisposeAsync();
    }
}
