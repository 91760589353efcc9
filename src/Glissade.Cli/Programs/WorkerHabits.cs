namespace Glissade.Cli.Programs;

/// <summary>What the workers of a pool have learnt about their program.</summary>
internal sealed class WorkerHabits(ProgramLog log)
{
    private int hasWarned;

    /// <summary>It has answered a call of its own accord, so it knows the protocol and flushes its output.</summary>
    public bool Answers { get; set; }

    /// <summary>It has ended in mid-run, so it must never hold more than one request.</summary>
    public bool Ends { get; set; }

    public void WarnOnce(string warning)
    {
        if (Interlocked.Exchange(ref hasWarned, 1) == 0)
            log.Warn(warning);
    }
}
