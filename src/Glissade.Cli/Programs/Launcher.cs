using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Glissade.Cli.Programs;

/// <summary>
/// Starts programs in the problem's folder. Where the system has <c>setsid</c>, each leads a process group of its
/// own: Ctrl-C then reaches the tool alone, and one signal ends a program with all that it started. On Windows each
/// has a job object.
/// </summary>
internal sealed class Launcher : IAsyncDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly string? setsid = OperatingSystem.IsLinux() ? Executable.Search("setsid", "/") : null;
    private readonly string scratchRoot = Path.Combine(Path.GetTempPath(), $"glissade-{Guid.NewGuid():N}");
    private readonly ProgramLog log;
    private readonly Watchdog? watchdog;
    private long scratches;

    public Launcher(string folder, ProgramLog log)
    {
        (Folder, this.log) = (folder, log);
        BrokenPipeSignal.RestoreForChildren();
        if (setsid is not null)
            watchdog = new(Spawn("/bin/sh", ["-c", Watchdog.Script, "glissade-watchdog", scratchRoot], "/"));
    }

    public string Folder { get; }

    /// <param name="program">A full path.</param>
    /// <param name="arguments">Passed as they are.</param>
    /// <param name="tryHandle">Sees each line of standard output, and returns true to keep it out of the log.</param>
    /// <exception cref="ObjectiveException">The system refused.</exception>
    public ChildProcess Start(
        string program, IEnumerable<string> arguments, Func<ReadOnlySpan<byte>, bool>? tryHandle = null)
    {
        var process = Spawn(program, arguments, Folder);
        var group = watchdog?.Watch(process.Id) ?? JobObject.Containing(process);
        return new(process, group, tryHandle ?? (_ => false), log.Output);
    }

    /// <summary>A new empty folder that only this user can enter.</summary>
    public string NewScratch()
    {
        var path = Path.Combine(scratchRoot, $"{Interlocked.Increment(ref scratches)}");
        try
        {
            if (!OperatingSystem.IsWindows())
                Directory.CreateDirectory(scratchRoot, OwnerOnly);
            return Directory.CreateDirectory(path).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ObjectiveException($"Cannot make a scratch folder; TMPDIR chooses the place. {error.Message}");
        }
    }

    public void Remove(string scratch)
    {
        try
        {
            if (Directory.Exists(scratch))
                Directory.Delete(scratch, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Output($"Could not remove {scratch}: {error.Message}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        Remove(scratchRoot);
        if (watchdog is not null)
            await watchdog.DisposeAsync();
    }

    private Process Spawn(string program, IEnumerable<string> arguments, string folder)
    {
        var start = setsid is not null ? new(setsid, [program, .. arguments])
            : OperatingSystem.IsWindows() && BatchFile.Is(program) ? BatchFile.StartInfo(program, arguments)
            : new ProcessStartInfo(program, arguments);
        start.WorkingDirectory = folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            return OrphanReaper.Start(start);
        }
        catch (Win32Exception error)
        {
            var cause = Marshal.GetPInvokeErrorMessage(error.NativeErrorCode);
            throw new ObjectiveException($"Cannot start '{program}': {cause}.");
        }
    }
}
