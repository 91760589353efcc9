using System.Collections.Concurrent;

namespace Paper;

/// <summary>
/// Counts calls on standard error: in place on a terminal, and a line every fifth of the way if piped.
/// </summary>
internal sealed class ProgressBar(string title, long calls)
{
    private const int Cells = 40;

    private readonly Lock gate = new();
    private long made;
    private int shown = -1;

    /// <summary>Makes runs side by side, one to a core, and returns their results in order.</summary>
    public TResult[] RunAll<TRun, TResult>(IList<TRun> runs, Func<TRun, TResult> run)
    {
        TResult[] results = [.. Partitioner.Create(runs, loadBalance: true).AsParallel().AsOrdered().Select(run)];
        Show(Cells);
        if (!Console.IsErrorRedirected)
            Console.Error.WriteLine();
        return results;
    }

    public void Advance(long more) => Show((int)Math.Min(Cells * Interlocked.Add(ref made, more) / calls, Cells - 1));

    private void Show(int filled)
    {
        lock (gate)
        {
            filled -= Console.IsErrorRedirected ? filled % (Cells / 5) : 0;
            if (filled <= shown)
                return;
            shown = filled;
            var bar = $"{title,-8} [{new string('#', filled),-Cells}] {100 * filled / Cells,3}%";
            Console.Error.Write(Console.IsErrorRedirected ? bar + Environment.NewLine : '\r' + bar);
        }
    }
}
