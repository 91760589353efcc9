using System.Buffers;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Programs;

/// <summary>One process of a worker program: the requests that it is sent, and its replies to them.</summary>
internal sealed class WorkerSession
{
    // Shared by all workers, so that a program can name its files by the id.
    private static long lastId;

    private readonly ArrayBufferWriter<byte> requests = new();
    private readonly OrderedDictionary<long, Call> pending = [];
    private readonly WorkerSpec spec;
    private TaskCompletionSource answered = new();
    private Task<bool> sending = Task.FromResult(false);
    private ExceptionDispatchInfo? fault;
    private long lastMessageAt;

    public WorkerSession(Launcher launcher, string program, WorkerSpec spec)
    {
        this.spec = spec;
        Child = launcher.Start(program, spec.Arguments.Skip(1), TryHandleReply);
    }

    public ChildProcess Child { get; }

    public long Answers { get; private set; }

    /// <summary>Whether any line has come on its standard output, be it a reply or not.</summary>
    public bool HasPrinted { get; private set; }

    /// <summary>Completes when all the calls last sent have been reported, or when reporting one has thrown.</summary>
    public Task Answered => answered.Task;

    /// <summary>The time since the last request or reply, or since <see cref="RestartClock"/>.</summary>
    public TimeSpan IdleTime => Stopwatch.GetElapsedTime(lastMessageAt);

    /// <summary>False if the program certainly has not read the requests last sent.</summary>
    public bool MayHaveRead =>
        sending is { IsCompleted: true, Result: true } && !(Linux.Unread(Child.Input) >= requests.WrittenCount);

    public void RestartClock() => lastMessageAt = Stopwatch.GetTimestamp();

    public void Send(IReadOnlyList<Call> calls)
    {
        requests.ResetWrittenCount();
        lock (pending)
        {
            answered = new();
            foreach (var call in calls)
            {
                var id = Interlocked.Increment(ref lastId);
                pending.Add(id, call);
                Protocol.WriteRequest(requests, id, call, spec);
            }
        }
        RestartClock();
        sending = WriteAsync();
    }

    /// <summary>The unanswered calls, oldest first. None of them will be reported from here.</summary>
    public Call[] TakePending()
    {
        lock (pending)
        {
            Call[] calls = [.. pending.Values];
            pending.Clear();
            return calls;
        }
    }

    /// <summary>Passes on what reporting a call has thrown, such as a full disk's error.</summary>
    public void ThrowIfFaulted() => fault?.Throw();

    private async Task<bool> WriteAsync()
    {
        try
        {
            await Child.Input.WriteAsync(requests.WrittenMemory);
            return true;
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return false;
        }
    }

    private bool TryHandleReply(ReadOnlySpan<byte> line)
    {
        HasPrinted = true;
        if (Protocol.ReadReply(line, spec.Outputs, spec.Returns) is not var (id, outcome))
            return false;
        TaskCompletionSource? completed;
        lock (pending)
        {
            if (!pending.Remove(id, out var call))
                return false;
            Answers++;
            RestartClock();
            try
            {
                call.Report(outcome.Failure is { } failure ? Outcome.Failed(Child.Explain(failure)) : outcome);
            }
            catch (Exception error)
            {
                fault = ExceptionDispatchInfo.Capture(error);
                pending.Clear();
            }
            completed = pending.Count == 0 ? answered : null;
        }
        // The search goes on from here, on this thread, up to its next request: no other thread has to wake.
        completed?.SetResult();
        return true;
    }
}
