using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Glissade.Cli.Programs;

/// <summary>
/// Starts programs in the problem's folder. Where the system has <c>setsid</c>, each leads a process group of its
/// own: Ctrl-C then reaches the tool alone, and one signal ends a program with all that it started.
/// </summary>
internal sealed class Launcher : IAsyncDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly string? setsid = OperatingSystem.IsLinux() ? Executable.Search("setsid", "/") : null;
    private readonly string scratchRoot = Path.Combine(Path.GetTempPath(), $"glissade-{Guid.NewGuid():N}");
    private readonly ProgramLog log;
    private readonly Janitor? janitor;
    private long scratches;

    public Launcher(string folder, ProgramLog log)
    {
        (Folder, this.log) = (folder, log);
        if (setsid is not null)
            janitor = new(Spawn("/bin/sh", ["-c", Janitor.Script, "glissade-janitor", scratchRoot], "/"));
    }

    public string Folder { get; }

    /// <param name="program">A full path.</param>
    /// <param name="arguments">Passed as they are.</param>
    /// <param name="claim">Sees each line of standard output, and returns true to keep it out of the log.</param>
    /// <exception cref="ObjectiveException">The system refused.</exception>
    public Child Start(string program, IEnumerable<string> arguments, Func<ReadOnlySpan<byte>, bool>? claim = null)
    {
        var process = Spawn(program, arguments, Folder);
        janitor?.Watch(process.Id);
        return new(process, janitor, claim ?? (_ => false), log.Chatter);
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
            log.Chatter($"Could not remove {scratch}: {error.Message}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        Remove(scratchRoot);
        if (janitor is not null)
            await janitor.DisposeAsync();
    }

    private Process Spawn(string program, IEnumerable<string> arguments, string folder)
    {
        var start = setsid is null ? new ProcessStartInfo(program, arguments) : new(setsid, [program, .. arguments]);
        start.WorkingDirectory = folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            return Orphanage.Start(start);
        }
        catch (Win32Exception error)
        {
            var cause = Marshal.GetPInvokeErrorMessage(error.NativeErrorCode);
            throw new ObjectiveException($"Cannot start '{program}': {cause}.");
        }
    }
}
