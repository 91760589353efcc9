using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Glissade.Cli.Programs;

/// <summary>A running program. Its output is always being read, so it never blocks on a full pipe.</summary>
internal sealed class Child : IAsyncDisposable
{
    private const int LinesKept = 12;
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private readonly Process process;
    private readonly bool leadsGroup;
    private readonly Action<string> log;
    private readonly Queue<string> lastLines = [];

    public Child(Process process, bool leadsGroup, Func<ReadOnlySpan<byte>, bool> claim, Action<string> log)
    {
        (this.process, this.leadsGroup, this.log) = (process, leadsGroup, log);
        Input = process.StandardInput.BaseStream;
        Ended = Task.Run(() => WatchAsync(claim));
    }

    public Stream Input { get; }

    /// <summary>Completes when the program has exited, what it started has been ended, and its output is read.</summary>
    public Task Ended { get; }

    public int Id => process.Id;

    public int ExitCode => process.ExitCode;

    /// <summary>How it ended, as in "the worker ended with exit code 139 (a segmentation fault)".</summary>
    public string Ending => $"ended with exit code {ExitCode}" + (OperatingSystem.IsWindows() ? "" : ExitCode switch
    {
        134 => " (it aborted)",
        136 => " (an arithmetic fault)",
        137 => " (it was killed, perhaps for lack of memory)",
        139 => " (a segmentation fault)",
        _ => "",
    });

    public void CloseInput() => Input.Dispose();

    /// <summary>A failure, followed by what the program printed last.</summary>
    public string Explain(string failure)
    {
        lock (lastLines)
            return lastLines.Count == 0 ? failure : $"{failure}. Its last output:\n  {string.Join("\n  ", lastLines)}";
    }

    /// <summary>Ends the program and its descendants.</summary>
    public void Kill()
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is Win32Exception or AggregateException)
        {
            log($"Could not end process {Id} with all that it started: {error.Message}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!Ended.IsCompleted)
            Kill();
        await Ended.CompletesWithin(TimeSpan.FromSeconds(10));
        CloseInput();
        process.StandardOutput.Dispose();
        process.StandardError.Dispose();
        process.Dispose();
    }

    private async Task WatchAsync(Func<ReadOnlySpan<byte>, bool> claim)
    {
        using var patience = new CancellationTokenSource();
        var reading = Task.WhenAll(
            Task.Run(() => Lines.ReadAsync(process.StandardError.BaseStream, Keep, patience.Token)),
            Task.Run(() => Lines.ReadAsync(process.StandardOutput.BaseStream, KeepUnclaimed, patience.Token)));
        await process.WaitForExitAsync();
        // Its own children may hold the pipes open: some to pass its last words on, others for ever.
        await reading.CompletesWithin(Grace);
        if (leadsGroup)
            Linux.KillGroup(Id);
        patience.CancelAfter(8 * Grace);
        await reading;

        void KeepUnclaimed(ReadOnlySpan<byte> line)
        {
            if (!claim(line))
                Keep(line);
        }
    }

    private void Keep(ReadOnlySpan<byte> bytes)
    {
        var line = Encoding.UTF8.GetString(bytes);
        log(line);
        lock (lastLines)
        {
            if (lastLines.Count == LinesKept)
                lastLines.Dequeue();
            lastLines.Enqueue(Wording.Excerpt(line, 300));
        }
    }
}
