using System.Diagnostics;
using System.Text;

namespace Glissade.Cli.Programs;

/// <summary>
/// Cleans up if the tool is killed. It is a shell that waits for its input to close, however that comes about, and
/// then ends the process groups that it was last told of and removes the scratch folders.
/// </summary>
internal sealed class Watchdog(Process shell) : IAsyncDisposable
{
    public const string Script = """
        exec >/dev/null 2>&1
        trap '' HUP INT TERM
        groups=
        while read -r line; do groups=$line; done
        for group in $groups; do kill -s KILL -- "-$group"; done
        [ ! -d "$1" ] || rm -rf -- "$1"
        """;

    private readonly HashSet<int> groups = [];

    /// <summary>Disposing of the result ends what is left of the group, and stops watching it.</summary>
    public IDisposable Watch(int group)
    {
        Update(() => groups.Add(group));
        return new ProcessGroup(this, group);
    }

    public async ValueTask DisposeAsync()
    {
        lock (groups)
            shell.StandardInput.BaseStream.Dispose();
        await shell.WaitForExitAsync();
        OrphanReaper.Release(shell);
    }

    private void Update(Action change)
    {
        lock (groups)
        {
            change();
            try
            {
                shell.StandardInput.BaseStream.Write(Encoding.ASCII.GetBytes(string.Join(' ', groups) + "\n"));
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                // The run can go on without its watchdog.
            }
        }
    }

    private sealed class ProcessGroup(Watchdog watchdog, int id) : IDisposable
    {
        public void Dispose()
        {
            Linux.Signal(-id, Linux.Kill);
            watchdog.Update(() => watchdog.groups.Remove(id));
        }
    }
}
