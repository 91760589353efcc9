using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Glissade.Cli.Tests;

/// <summary>
/// A script's background job ignores SIGINT, and so would every program that the tests start from one. The tool
/// rightly respects that, so the tests undo it before they start anything.
/// </summary>
internal static class InterruptSignal
{
    private const int Number = 2;
    private const nint Default = 0, Ignore = 1;

    [ModuleInitializer]
    public static void StopIgnoring()
    {
        var action = new nint[32]; // Room for any system's struct sigaction, which begins with the handler.
        if (!OperatingSystem.IsWindows() && GetAction(Number, 0, action) == 0 && action[0] == Ignore)
            _ = SetHandler(Number, Default);
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int GetAction(int signal, nint replacement, [Out] nint[] current);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);
}
