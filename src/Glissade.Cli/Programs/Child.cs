using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Glissade.Cli.Programs;

/// <summary>A running program. Its output is always being read, so it never blocks on a full pipe.</summary>
internal sealed class Child : IAsyncDisposable
{
    private const int LinesKept = 12;
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly Process process;
    private readonly Janitor? janitor;
    private readonly Action<string> log;
    private readonly Queue<string> lastLines = [];

    /// <param name="process">Just started, with its three streams redirected.</param>
    /// <param name="janitor">Null unless the process leads a group of its own.</param>
    /// <param name="claim">Sees each line of standard output, and returns true to keep it out of the log.</param>
    /// <param name="log">Takes the other lines.</param>
    public Child(Process process, Janitor? janitor, Func<ReadOnlySpan<byte>, bool> claim, Action<string> log)
    {
        (this.process, this.janitor, this.log) = (process, janitor, log);
        (Id, Input, Exited) = (process.Id, process.StandardInput.BaseStream, process.WaitForExitAsync());
        Ended = WatchAsync(claim);
    }

    public int Id { get; }

    public Stream Input { get; }

    public bool IsInputClosed { get; private set; }

    public Task Exited { get; }

    /// <summary>Completes when it has exited, what it started has been ended, and its output is read.</summary>
    public Task Ended { get; }

    public int ExitCode => process.ExitCode;

    /// <summary>How it ended, as in "ended with exit code 139 (a segmentation fault)".</summary>
    public string Ending => $"ended with exit code {ExitCode}" + (OperatingSystem.IsWindows() ? "" : ExitCode switch
    {
        126 or 127 => " (a program could not be started)",
        134 => " (it aborted)",
        136 => " (an arithmetic fault)",
        137 => " (it was killed, perhaps for lack of memory)",
        139 => " (a segmentation fault)",
        _ => "",
    });

    public void CloseInput()
    {
        IsInputClosed = true;
        Input.Dispose();
    }

    /// <summary>A failure or a doubt, without its full stop, followed by what the program printed last.</summary>
    public string Explain(string failure)
    {
        lock (lastLines)
            return lastLines.Count == 0 ? failure : $"{failure}. Its last output:\n  {string.Join("\n  ", lastLines)}";
    }

    /// <summary>
    /// Waits for the end. A signal for the whole job, from a terminal or a scheduler, may reach the program first: the
    /// tool's own is given a moment to arrive, so that an interrupted call is not taken for a failed one.
    /// </summary>
    public async Task SettleAsync(CancellationToken cancellation)
    {
        await Ended.WaitAsync(cancellation);
        if (ExitCode is 129 or 130 or 143 || (janitor is null && ExitCode != 0))
            await Task.Delay(Grace, cancellation);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Ends it and its descendants. On Linux they get a moment to give back licences and locks.</summary>
    public async Task StopAsync()
    {
        if (OperatingSystem.IsLinux() && !process.HasExited)
        {
            var family = Linux.Family(Id).ToList();
            family.ForEach(member => Linux.Signal(member, Linux.Terminate));
            await Ended.CompletesWithin(2 * Grace);
            KillTree();
            family[1..].ForEach(member => Linux.Signal(member, Linux.Kill));
        }
        KillTree();
        await Ended.CompletesWithin(10 * Grace);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        CloseInput();
        Orphanage.Release(process);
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

    private async Task WatchAsync(Func<ReadOnlySpan<byte>, bool> claim)
    {
        var isListening = true;
        var reading = Task.WhenAll(Listen(process.StandardError, _ => false), Listen(process.StandardOutput, claim));
        await Exited;
        // Its own children may hold the pipes open: some to pass its last words on, others for ever.
        await reading.CompletesWithin(Grace);
        janitor?.Finish(Id);
        await reading.CompletesWithin(4 * Grace);
        isListening = false;

        Task Listen(StreamReader from, Func<ReadOnlySpan<byte>, bool> take) => Lines.ReadAsync(from.BaseStream, line =>
        {
            if (isListening && !take(line))
                Keep(line);
        });
    }

    private void Keep(ReadOnlySpan<byte> bytes)
    {
        var line = Encoding.UTF8.GetString(bytes);
        if (string.IsNullOrWhiteSpace(line))
            return;
        log(line);
        lock (lastLines)
        {
            if (lastLines.Count == LinesKept)
                lastLines.Dequeue();
            lastLines.Enqueue(Wording.Excerpt(line, 300));
        }
    }
}
