namespace Glissade.Native;

/// <summary>A search with its journal's file and its open batch.</summary>
internal sealed class OpenSearch : IProgress<Snapshot>, IDisposable
{
    private readonly Lock gate = new();
    private readonly FileStream? journal;
    private readonly Search search;
    private Batch? batch;
    private Snapshot? snapshot;
    private bool isMidStep;

    public OpenSearch(ConvexSet set, SearchSpec spec)
    {
        var options = spec.ToOptions();
        options.Validate();
        journal = spec.Journal is { } path
            ? new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0)
            : null;
        try
        {
            search = new Search(set, options with { Journal = journal, Progress = spec.Snapshots ? this : null });
        }
        catch
        {
            journal?.Dispose();
            throw;
        }
    }

    public Batch Batch => batch ?? throw new InvalidOperationException("No batch is open.");

    public Solution Solution => search.Solution;

    public int Ask()
    {
        // A method whose step threw has ended, and would pass for one that converged.
        if (isMidStep)
            throw new InvalidOperationException("The search cannot go on, since its last step was cut short.");
        (batch, isMidStep) = (null, true);
        (batch, isMidStep) = (search.Ask(), false);
        return batch?.Count ?? 0;
    }

    public Snapshot? TakeSnapshot() => Interlocked.Exchange(ref snapshot, null);

    public long Exclusively<T>(T arguments, Func<OpenSearch, T, long> action)
    {
        if (gate.IsHeldByCurrentThread)
            throw new InvalidOperationException("A search cannot be used from within its own set.");
        lock (gate)
            return action(this, arguments);
    }

    public void Report(Snapshot value) => snapshot = value;

    public void Dispose()
    {
        lock (gate)
            journal?.Dispose();
    }
}
