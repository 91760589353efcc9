using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Glissade.Cli.Programs;

/// <summary>What Linux can tell about processes and pipes, and .NET cannot.</summary>
internal static partial class Linux
{
    private const int KillSignal = 9;
    private const nuint BytesToRead = 0x541B; // FIONREAD

    public static void KillGroup(int leader) => _ = Kill(-leader, KillSignal);

    /// <summary>The bytes that wait in a pipe, even after its reader has ended; null on other systems.</summary>
    public static int? Unread(Stream pipe) =>
        OperatingSystem.IsLinux() && pipe is PipeStream { CanWrite: true, SafePipeHandle: var handle }
        && Control(handle, BytesToRead, out var count) == 0 ? count : null;

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int process, int signal);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(SafeHandle file, nuint request, out int result);
}
