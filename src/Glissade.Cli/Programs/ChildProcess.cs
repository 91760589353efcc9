using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Glissade.Cli.Programs;

/// <summary>A running program. Its output is always being read, so it never blocks on a full pipe.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private static readonly TimeSpan GracePeriod = TimeSpan.FromMilliseconds(500);

    private readonly Process process;
    private readonly IDisposable? group;
    private readonly Action<string> log;
    private readonly LastOutput lastOutput = new();

    /// <param name="process">Just started, with its three streams redirected.</param>
    /// <param name="group">Its process group or job object, if it has one. Disposing of it ends the members.</param>
    /// <param name="tryHandle">Sees each line of standard output, and returns true to keep it out of the log.</param>
    /// <param name="log">Takes the other lines.</param>
    public ChildProcess(
        Process process, IDisposable? group, Func<ReadOnlySpan<byte>, bool> tryHandle, Action<string> log)
    {
        (this.process, this.group, this.log) = (process, group, log);
        (Id, Input, Exited) = (process.Id, process.StandardInput.BaseStream, process.WaitForExitAsync());
        Ended = WatchAsync(tryHandle);
    }

    public int Id { get; }

    public Stream Input { get; }

    public bool IsInputClosed { get; private set; }

    public Task Exited { get; }

    /// <summary>Completes when it has exited, what it started has been ended, and its output is read.</summary>
    public Task Ended { get; }

    public int ExitCode => process.ExitCode;

    /// <summary>How it ended, as in "ended with exit code 139 (a segmentation fault)".</summary>
    public string ExitDescription => $"ended with exit code {ExitCode}{(OperatingSystem.IsWindows() ? "" : ExitCause)}";

    private string ExitCause => ExitCode switch
    {
        126 or 127 => " (a program could not be started)",
        134 => " (it aborted)",
        136 => " (an arithmetic fault)",
        137 => " (it was killed, perhaps for lack of memory)",
        139 => " (a segmentation fault)",
        _ => "",
    };

    public void CloseInput()
    {
        IsInputClosed = true;
        Input.Dispose();
    }

    /// <summary>A failure or a warning, without its full stop, followed by what the program printed last.</summary>
    public string Explain(string failure) =>
        lastOutput.Lines() is [_, ..] lines ? $"{failure}. Its last output:\n  {string.Join("\n  ", lines)}" : failure;

    /// <summary>
    /// Waits for the end. A signal for the whole job, from a terminal or a scheduler, may reach the program first: the
    /// tool's own is given a moment to arrive, so that an interrupted call is not taken for a failed one.
    /// </summary>
    public async Task WaitForEndAsync(CancellationToken cancellation)
    {
        await Ended.WaitAsync(cancellation);
        var getsCtrlC = group is null or JobObject;
        if (ExitCode is 129 or 130 or 143 || (getsCtrlC && ExitCode != 0))
            await Task.Delay(GracePeriod, cancellation);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Ends it and its descendants. On Linux they get a moment to release licences and locks.</summary>
    public async Task StopAsync()
    {
        if (OperatingSystem.IsLinux() && !process.HasExited)
        {
            var tree = Linux.ProcessTree(Id).ToList();
            tree.ForEach(member => Linux.Signal(member, Linux.Terminate));
            await Ended.CompletesWithin(2 * GracePeriod);
            KillTree();
            tree[1..].ForEach(member => Linux.Signal(member, Linux.Kill));
        }
        KillTree();
        await Ended.CompletesWithin(10 * GracePeriod);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        CloseInput();
        OrphanReaper.Release(process);
    }

    private void KillTree()
    {
        try
        {
            if (!process.HasExited)
                process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is Win32Exception or AggregateException)
        {
            log($"Could not end process {Id} with all that it started: {error.Message}");
        }
    }

    private async Task WatchAsync(Func<ReadOnlySpan<byte>, bool> tryHandle)
    {
        var isListening = true;
        var reading = Task.WhenAll(
            Listen(process.StandardError, _ => false), Listen(process.StandardOutput, tryHandle));
        await Exited;
        // Its own children may hold the pipes open: some to forward its last output, others for ever.
        await reading.CompletesWithin(GracePeriod);
        group?.Dispose();
        await reading.CompletesWithin(4 * GracePeriod);
        isListening = false;

        Task Listen(StreamReader from, Func<ReadOnlySpan<byte>, bool> take) =>
            LineReader.ReadAsync(from.BaseStream, line =>
            {
                if (!isListening)
                    return;
                if (take(line))
                    lastOutput.ForgetError();
                else
                    Keep(line);
            });
    }

    private void Keep(ReadOnlySpan<byte> bytes)
    {
        var line = Encoding.UTF8.GetString(bytes);
        if (string.IsNullOrWhiteSpace(line))
            return;
        log(line);
        lastOutput.Add(line);
    }
}
