using System.Buffers;
using System.Diagnostics;
using Glissade.Cli.Problems;
using static System.FormattableString;

namespace Glissade.Cli.Programs;

/// <summary>Keeps one worker program running, and decides which call is to blame when it ends or hangs.</summary>
internal sealed class Worker(Launcher launcher, string program, ObjectiveSpec spec, WorkerHabits habits) : IRunner
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan StartUp = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(4);

    private readonly ArrayBufferWriter<byte> requests = new();
    private readonly OrderedDictionary<long, Call> open = [];
    private TaskCompletionSource settled = new();
    private Child? child;
    private long lastId, answers, busySince;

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
            TakeOpenCalls();
            await StopAsync();
            throw;
        }

        // Sending requests ahead saves a round trip each, but blurs which of them a dying worker saw. So only a
        // worker that has proved quick and steady gets several: a millisecond's work, and no more than a pipe holds.
        var quick = TimeSpan.FromMilliseconds(calls.Count) / Stopwatch.GetElapsedTime(began);
        var fitting = (1 << 15) / Protocol.RequestSize(calls[0].Point.Length);
        Appetite = answers < 1000 || habits.Ends ? 1 : (int)Math.Max(1, Math.Min(quick, fitting));
    }

    public async ValueTask DisposeAsync()
    {
        if (child is null)
            return;
        child.CloseInput();
        await child.Ended.CompletesWithin(TimeSpan.FromSeconds(2));
        await StopAsync();
    }

    /// <summary>Sends calls, and returns those that have to be sent again because the program ended first.</summary>
    private async Task<IReadOnlyList<Call>> ExchangeAsync(IReadOnlyList<Call> calls, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var running = child ??= launcher.Start(program, spec.Arguments.Skip(1), Claim);
        var sending = SendAsync(running, calls);
        var hang = await SuperviseAsync(running, sending, cancellation);
        if (settled.Task.IsCompleted && hang is null)
        {
            await settled.Task;
            return [];
        }

        var wasRead = HasRead(running, sending);
        var failure = running.Explain(hang ?? $"the worker {running.Ending} without answering");
        // A worker that has answered and then leaves a request unread has merely retired.
        var blamed = wasRead || answers == 0 || hang is not null ? 1 : 0;
        habits.Ends = true;
        var unanswered = TakeOpenCalls();
        await StopAsync();
        foreach (var call in unanswered.Take(blamed))
            call.Report(Outcome.Failed(failure));
        return [.. unanswered.Skip(blamed)];
    }

    /// <summary>Waits for the answers or the program's end. If it hangs, it ends the program and says why.</summary>
    private async Task<string?> SuperviseAsync(Child running, Task<bool> sending, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var over = Task.WhenAny(settled.Task, running.Ended);
        while (!await over.CompletesWithin(Tick, cancellation))
        {
            var waited = Stopwatch.GetElapsedTime(began);
            // A call's time starts when the program, having loaded, reads it.
            if (answers == 0 && waited < StartUp && !(HasRead(running, sending) && OperatingSystem.IsLinux()))
                busySince = Stopwatch.GetTimestamp();
            if (Stopwatch.GetElapsedTime(busySince) > spec.Timeout)
            {
                running.Kill();
                await running.Ended.CompletesWithin(Silence, cancellation);
                return Invariant($"the worker did not answer within the timeout of {spec.Timeout.Value.TotalSeconds} s");
            }
            if (!habits.Answers && waited > Silence)
                habits.WarnOnce("The worker has not answered yet. Unless its calls are slow, it does not flush its output.");
        }
        return null;
    }

    private bool HasRead(Child running, Task<bool> sending) =>
        sending is { IsCompletedSuccessfully: true, Result: true } && !(Linux.Unread(running.Input) >= requests.WrittenCount);

    private async Task<bool> SendAsync(Child running, IReadOnlyList<Call> calls)
    {
        requests.ResetWrittenCount();
        lock (open)
        {
            settled = new(TaskCreationOptions.RunContinuationsAsynchronously);
            foreach (var call in calls)
            {
                open.Add(++lastId, call);
                Protocol.WriteRequest(requests, lastId, call);
            }
            busySince = Stopwatch.GetTimestamp();
        }
        try
        {
            await running.Input.WriteAsync(requests.WrittenMemory);
            return true;
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return false;
        }
    }

    private bool Claim(ReadOnlySpan<byte> line)
    {
        if (Protocol.ReadReply(line) is not var (id, outcome))
            return false;
        lock (open)
        {
            if (!open.Remove(id, out var call))
                return false;
            (answers, busySince, habits.Answers) = (answers + 1, Stopwatch.GetTimestamp(), true);
            try
            {
                call.Report(outcome);
            }
            catch (Exception error)
            {
                settled.TrySetException(error);
            }
            if (open.Count == 0)
                settled.TrySetResult();
            return true;
        }
    }

    private Call[] TakeOpenCalls()
    {
        lock (open)
        {
            Call[] calls = [.. open.Values];
            open.Clear();
            return calls;
        }
    }

    private async Task StopAsync()
    {
        if (Interlocked.Exchange(ref child, null) is { } ending)
            await ending.DisposeAsync();
        answers = 0;
    }
}
