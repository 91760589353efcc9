namespace Glissade.Native;

/// <summary>A search or a study with its journal's file, for one caller at a time.</summary>
internal abstract class OpenRun : IDisposable
{
    private readonly Lock gate = new();
    private JournalFile? journal;

    public abstract Solution Solution { get; }

    public long Exclusively<TRun, T>(T arguments, Func<TRun, T, long> action) where TRun : OpenRun
    {
        if (gate.IsHeldByCurrentThread)
            throw new InvalidOperationException("A search cannot be used from within its own set or rules.");
        lock (gate)
            return action((TRun)this, arguments);
    }

    public virtual void Dispose()
    {
        lock (gate)
            journal?.Dispose();
    }

    /// <summary>Opens the journal, and closes it again if the run is refused.</summary>
    protected T Begin<T>(ConvexSet set, SearchSpec spec, Func<OptimizerOptions, T> begin)
    {
        var options = spec.ToOptions(set.Dimension);
        options.Validate();
        journal = spec.Journal is { } path ? new(path, spec.DescriptorAddress) : null;
        try
        {
            return begin(options with { Journal = journal?.Stream });
        }
        catch
        {
            journal?.Dispose();
            throw;
        }
    }
}
