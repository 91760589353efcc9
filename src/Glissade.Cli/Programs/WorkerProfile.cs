using System.Collections.Concurrent;

namespace Glissade.Cli.Programs;

/// <summary>The behaviour that a pool's runners have observed in their worker program.</summary>
internal sealed class WorkerProfile(ProgramLog log)
{
    private readonly ConcurrentDictionary<string, bool> warned = [];

    /// <summary>It has answered a call with its input open, so it knows the protocol and flushes its output.</summary>
    public bool HasReplied { get; set; }

    /// <summary>Closing its input made it exit with no output, so it may have dropped work on another thread.</summary>
    public bool DropsWorkAtEndOfInput { get; set; }

    /// <summary>It has ended in mid-run, so it must never hold more than one request.</summary>
    public bool HasExitedEarly { get; set; }

    /// <summary>How long it may be blocked on its input, with a call pending, before that is a deadlock.</summary>
    public TimeSpan DeadlockTimeout { get; set; } = TimeSpan.FromSeconds(2);

    public void WarnOnce(string warning, ChildProcess about)
    {
        if (warned.TryAdd(warning, true))
            log.Warn(about.Explain(warning));
    }
}
