using Glissade.Solving;

namespace Glissade.Cli.Runs;

/// <summary>Notices when the method's batches are too narrow for the workers.</summary>
internal sealed class IdleWorkerDetector(SolverContext context, Func<int> workers)
{
    // Initialisation's batches do not come from the method, and an iteration may hold batches of several widths.
    private const int IterationsToWatch = 3;

    private readonly long first = context.Iterations;
    private int widest;
    private bool hasHinted;

    /// <summary>Takes each batch in turn, and returns a hint once at most.</summary>
    public string? Hint(Batch batch)
    {
        if (context.Iterations > first)
            widest = Math.Max(widest, batch.Count);
        // A batch seldom has exactly the width that was asked for, so a few idle workers get no hint.
        if (hasHinted || context.Iterations <= first + IterationsToWatch || workers() is var all && widest > 0.8 * all)
            return null;
        hasHinted = true;
        return $"{all - widest} of the {all} workers sit idle, because batches hold at most "
            + $"{Figures.Count(widest, "call")}. "
            + (Remedy(all) is { } remedy
                ? $"To use more, solve with {remedy}. Wider batches save time, but get less from each call."
                : "The method has no use for more at a time, on this problem and with this budget.");
    }

    private string? Remedy(int all) =>
        context.Options.Method.IsReference ? $"batch = {(all + 1) / 2} in [method]"
        : context.Options.BatchWidth >= all ? null
        : $"--batch-width {all}, or batch_width = {all} in [run]; or, if calls differ in length, with "
            + UnevenCallDetector.Remedy;
}
