namespace Glissade.Native;

/// <summary>
/// A search with its open calls. A call's number is its index in the batch, except that those of
/// an asynchronous search are numbered on from one batch to the next.
/// </summary>
internal sealed class OpenSearch : OpenRun, IProgress<Snapshot>
{
    private readonly CancellationTokenSource cancellation = new();
    private readonly Search search;
    private readonly Dictionary<int, (Batch, int)>? callsOut;
    private Batch? batch;
    private int asked;
    private Snapshot? snapshot;
    private bool isMidStep;

    public OpenSearch(ConvexSet set, SearchSpec spec)
    {
        callsOut = spec.Asynchronous ? [] : null;
        search = Begin(set, spec, options => new Search(set, options with { Progress = spec.Snapshots ? this : null }));
    }

    /// <summary>Whether the latest <see cref="Ask"/> found the run at its end.</summary>
    public bool IsOver => batch is null;

    public override Solution Solution => search.Solution;

    public int ResidualCount => search.Context.Criterion.Fit?.Count ?? 0;

    public int Ask()
    {
        BeginStep();
        batch = null;
        (batch, isMidStep) = (search.Ask(cancellation.Token), false);
        for (var index = 0; callsOut is not null && index < batch?.Count; index++)
            callsOut[asked++] = (batch, index);
        return batch?.Count ?? 0;
    }

    /// <summary>Ends the run, and any step that is under way. Any thread may call it.</summary>
    public void Cancel() => cancellation.Cancel();

    public (Batch Batch, int Index) Call(int number) =>
        callsOut?[number] ?? (batch ?? throw new InvalidOperationException("No batch is open."), number);

    /// <summary>An asynchronous search may take a step before it takes an answer.</summary>
    public long Answer<T>(int number, T outcome, Action<Batch, int, T> tell)
    {
        var (owner, index) = Call(number);
        if (callsOut is not null)
            BeginStep();
        try
        {
            tell(owner, index, outcome);
        }
        catch (ArgumentException) when (owner.IsOpen(owner.Slots[index]))
        {
            // The answer was refused before any step, so the call can be told another.
            isMidStep = false;
            throw;
        }
        callsOut?.Remove(number);
        isMidStep = false;
        return 0;
    }

    public Snapshot? TakeSnapshot() => Interlocked.Exchange(ref snapshot, null);

    public void Report(Snapshot value) => snapshot = value;

    public override void Dispose()
    {
        base.Dispose();
        cancellation.Dispose();
    }

    private void BeginStep()
    {
        // A method whose step threw has ended, and would pass for one that converged.
        if (isMidStep)
            throw new InvalidOperationException("The search cannot go on, since its last step was cut short.");
        isMidStep = true;
    }
}
