using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Glissade.Cli.Programs;

/// <summary>
/// A Windows job object: a process and all that it starts. The system ends them when the handle is closed, which
/// also happens if the tool is killed.
/// </summary>
internal sealed partial class JobObject() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    private const int ExtendedLimitInformation = 9; // JobObjectExtendedLimitInformation
    private const uint KillOnClose = 0x2000; // JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
    private const uint AllowBreakaway = 0x800; // JOB_OBJECT_LIMIT_BREAKAWAY_OK

    /// <summary>Null on other systems, and if Windows refuses, as it does for a process that has exited.</summary>
    public static JobObject? Containing(Process process)
    {
        if (!OperatingSystem.IsWindows())
            return null;
        var job = Create(0, 0);
        // A program that asks for a child outside its job would otherwise fail to start it.
        var limits = new ExtendedLimits { Flags = KillOnClose | AllowBreakaway };
        if (!job.IsInvalid && Configure(job, ExtendedLimitInformation, limits, Marshal.SizeOf<ExtendedLimits>())
            && Assign(job, process.SafeHandle))
        {
            return job;
        }
        job.Dispose();
        return null;
    }

    protected override bool ReleaseHandle() => CloseHandle(handle);

    [LibraryImport("kernel32", EntryPoint = "CreateJobObjectW")]
    private static partial JobObject Create(nint security, nint name);

    [LibraryImport("kernel32", EntryPoint = "SetInformationJobObject")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool Configure(JobObject job, int kind, in ExtendedLimits limits, int size);

    [LibraryImport("kernel32", EntryPoint = "AssignProcessToJobObject")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool Assign(JobObject job, SafeProcessHandle process);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool CloseHandle(nint handle);

    /// <summary>JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64-bit Windows, with the one field that is set.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct ExtendedLimits
    {
        [FieldOffset(16)]
        public uint Flags;
    }
}
