using System.Collections.Concurrent;

namespace Glissade.Cli.Programs;

/// <summary>What the workers of a pool have learnt about their program.</summary>
internal sealed class WorkerHabits(ProgramLog log)
{
    private readonly ConcurrentDictionary<string, bool> warned = [];

    /// <summary>It has answered a call of its own accord, so it knows the protocol and flushes its output.</summary>
    public bool Answers { get; set; }

    /// <summary>Closing its input made it end without a word, so it may have dropped work on another thread.</summary>
    public bool Abandons { get; set; }

    /// <summary>It has ended in mid-run, so it must never hold more than one request.</summary>
    public bool Ends { get; set; }

    /// <summary>How long it may wait for input while the tool waits for it.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(2);

    public void WarnOnce(string warning, Child about)
    {
        if (warned.TryAdd(warning, true))
            log.Warn(about.Explain(warning));
    }
}
