using System.Runtime.InteropServices;

namespace Glissade.Cli.Programs;

/// <summary>
/// .NET ignores SIGPIPE, and programs inherit that: the left side of a pipe into <c>head</c> may then never end.
/// A signal that is handled instead returns to its default action in each program that is started.
/// </summary>
internal static partial class BrokenPipeSignal
{
    private const int Number = 13;

    /// <summary>The tool's own writes to a closed pipe still fail with an error.</summary>
    public static void RestoreForChildren()
    {
        // Managed code cannot run in a signal handler, and PosixSignalRegistration skips ignored signals. The C
        // library's getpid serves as a handler that does nothing.
        if (!OperatingSystem.IsWindows()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "getpid", out var doNothing))
        {
            _ = SetHandler(Number, doNothing);
        }
    }

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);
}
