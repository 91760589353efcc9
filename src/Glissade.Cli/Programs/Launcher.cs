using System.ComponentModel;
using System.Diagnostics;

namespace Glissade.Cli.Programs;

/// <summary>
/// Starts programs in the problem's folder. Where the system has <c>setsid</c>, each leads a process group of its
/// own: Ctrl-C then reaches the tool alone, and one signal ends a program with all that it started.
/// </summary>
internal sealed class Launcher(string folder, ProgramLog log) : IAsyncDisposable
{
    private readonly string? setsid = OperatingSystem.IsLinux() ? Executable.Search("setsid", "/") : null;

    public string Folder => folder;

    /// <param name="program">A full path.</param>
    /// <param name="arguments">Passed as they are.</param>
    /// <param name="claim">Sees each line of standard output, and returns true to keep it out of the log.</param>
    /// <exception cref="ObjectiveException">The system refused.</exception>
    public Child Start(string program, IEnumerable<string> arguments, Func<ReadOnlySpan<byte>, bool>? claim = null)
    {
        var start = setsid is null ? new ProcessStartInfo(program, arguments) : new(setsid, [program, .. arguments]);
        start.WorkingDirectory = folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            return new(Process.Start(start)!, leadsGroup: setsid is not null, claim ?? (_ => false), log.Chatter);
        }
        catch (Win32Exception error)
        {
            throw new ObjectiveException($"Cannot start '{program}': {new Win32Exception(error.NativeErrorCode).Message}.");
        }
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
