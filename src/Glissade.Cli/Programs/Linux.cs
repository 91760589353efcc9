using System.Globalization;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Glissade.Cli.Programs;

/// <summary>What Linux can do with processes and pipes, and .NET cannot.</summary>
internal static partial class Linux
{
    public const int Kill = 9;
    public const int Terminate = 15;
    public const PosixSignal FileTooLarge = (PosixSignal)25; // SIGXFSZ

    private const nuint BytesToRead = 0x541B; // FIONREAD
    private const int ChildSubreaper = 36; // PR_SET_CHILD_SUBREAPER
    private const int NoHang = 1; // WNOHANG

    /// <summary>Signals a process or, given minus its id, the group that it leads. It may have ended already.</summary>
    public static void Signal(int process, int signal) => _ = SendSignal(process, signal);

    public static bool AdoptOrphans() => OperatingSystem.IsLinux() && ControlProcess(ChildSubreaper, 1, 0, 0, 0) == 0;

    /// <summary>Collects a child's exit code, if it has ended.</summary>
    public static void Reap(int child) => _ = Wait(child, out _, NoHang);

    public static IEnumerable<int> Children(int process) => Threads(process)
        .SelectMany(thread => Words($"{thread}/children"))
        .Select(id => int.Parse(id, CultureInfo.InvariantCulture));

    /// <summary>A process and its descendants.</summary>
    public static IEnumerable<int> ProcessTree(int process) =>
        Children(process).SelectMany(ProcessTree).Prepend(process);

    /// <summary>Whether a process has one thread and no children.</summary>
    public static bool HasOneThreadAndNoChildren(int process) => Threads(process) is [_] && !Children(process).Any();

    /// <summary>Whether any thread of a process or of a descendant is computing.</summary>
    public static bool IsBusy(int process) => ProcessTree(process).SelectMany(Threads)
        .Any(thread => Try(() => File.ReadAllText($"{thread}/stat"))?.Split(") ")[^1] is ['R', ..]);

    /// <summary>The bytes that wait in a pipe, even after its reader has ended; null if that cannot be told.</summary>
    public static int? Unread(Stream pipe) =>
        Handle(pipe) is { } handle && ControlFile(handle, BytesToRead, out var count) == 0 ? count : null;

    /// <summary>Whether a process or a descendant has its main thread blocked on a pipe that the tool writes.</summary>
    public static bool IsBlockedOn(Stream pipe, int process) =>
        Handle(pipe) is { } handle && Target(Environment.ProcessId, handle.DangerousGetHandle()) is { } name
        && ProcessTree(process).Any(member =>
            Words($"/proc/{member}/syscall") is [_, ['0', 'x', .. var argument], _, _, ..]
            && Target(member, Convert.ToInt64(argument, 16)) == name
            && Words($"/proc/{member}/wchan") is [var place] && place.Contains("pipe", StringComparison.Ordinal));

    private static string[] Threads(int process) => Try(() => Directory.GetDirectories($"/proc/{process}/task")) ?? [];

    private static SafePipeHandle? Handle(Stream pipe) =>
        OperatingSystem.IsLinux() && pipe is PipeStream { IsConnected: true } open ? open.SafePipeHandle : null;

    private static string? Target(int process, long file) =>
        Try(() => new FileInfo($"/proc/{process}/fd/{file}").LinkTarget);

    private static string[] Words(string path) =>
        Try(() => File.ReadAllText(path))?.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>A process may end, and take its files with it, at any moment.</summary>
    private static T? Try<T>(Func<T?> read) where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int process, int signal);

    [LibraryImport("libc", EntryPoint = "waitpid")]
    private static partial int Wait(int process, out int status, int options);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int ControlFile(SafeHandle file, nuint request, out int result);

    [LibraryImport("libc", EntryPoint = "prctl")]
    private static partial int ControlProcess(int option, nuint second, nuint third, nuint fourth, nuint fifth);
}
