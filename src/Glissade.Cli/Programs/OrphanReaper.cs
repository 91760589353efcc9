using System.Diagnostics;

namespace Glissade.Cli.Programs;

/// <summary>
/// A process that has left both its parent and its group can no longer be traced to a program. On Linux the tool
/// becomes the subreaper of such orphans, so that it can end them when it exits. On Windows it puts itself in a job
/// object, which also holds what a program starts before the program is given its own.
/// </summary>
internal sealed class OrphanReaper : IDisposable
{
    // .NET collects the exit codes of the processes that it started, and fails if anyone else does.
    private static readonly HashSet<int> Started = [];

    // A shell that replaced itself with the tool leaves it its own children, such as a tee on the tool's output.
    private static int[]? inherited;

    // Never disposed of, since that would end the tool too: the system closes it when the tool exits.
    private static JobObject? ownJob;

    private OrphanReaper() { }

    /// <summary>For a process that starts all its children through <see cref="Start"/>.</summary>
    public static OrphanReaper Install()
    {
        inherited = Linux.AdoptOrphans() ? [.. Linux.Children(Environment.ProcessId)] : null;
        ownJob ??= JobObject.Containing(Process.GetCurrentProcess());
        return new();
    }

    public static Process Start(ProcessStartInfo start)
    {
        lock (Started)
        {
            var process = Process.Start(start)!;
            Started.Add(process.Id);
            return process;
        }
    }

    /// <summary>Disposes of a process, and reaps the orphans that have ended, so that no zombies accumulate.</summary>
    public static void Release(Process process)
    {
        lock (Started)
        {
            if (process.HasExited)
                Started.Remove(process.Id);
            Orphans().ForEach(Linux.Reap);
        }
        process.Dispose();
    }

    public void Dispose()
    {
        lock (Started)
        {
            // Ending one generation orphans the next.
            for (var round = 0; round < 500 && Orphans() is [_, ..] orphans; round++)
            {
                orphans.ForEach(orphan => Linux.Signal(orphan, Linux.Kill));
                Thread.Sleep(2);
                orphans.ForEach(Linux.Reap);
            }
        }
    }

    private static List<int> Orphans() =>
        inherited is null ? [] : [.. Linux.Children(Environment.ProcessId).Except(Started).Except(inherited)];
}
