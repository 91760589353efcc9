namespace Glissade.Cli.Runs;

/// <summary>Notices when the method's batches are too narrow for the workers.</summary>
internal sealed class Idleness(Run run, Func<int> workers)
{
    // The opening's batches say nothing of the method, and an iteration may hold batches of several widths.
    private const int IterationsToWatch = 3;

    private readonly long first = run.Iterations;
    private int widest;
    private bool hasSpoken;

    /// <summary>Takes each batch in turn, and has something to say once at most.</summary>
    public string? Hint(Batch batch)
    {
        if (run.Iterations > first)
            widest = Math.Max(widest, batch.Count);
        if (hasSpoken || run.Iterations <= first + IterationsToWatch || workers() is var all && widest >= all)
            return null;
        hasSpoken = true;
        var remedy = run.Options.Method is ZoScgs or Zscg
            ? $"batch = {(all + 1) / 2} in [method]"
            : $"--batch-width {all}, or batch_width = {all} in [run]";
        return $"{all - widest} of the {all} workers sit idle, because batches hold at most {widest} calls. "
            + $"To use them all, solve with {remedy}. Wider batches save time, but get less from each call.";
    }
}
