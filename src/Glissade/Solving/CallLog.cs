namespace Glissade.Solving;

/// <summary>
/// The calls of a run in the user's units, for its history and its explanation. No search reads it. Rows are only ever
/// added, so a history that has been handed out stays as it is.
/// </summary>
internal sealed class CallLog(ConvexSet set, OptimizerOptions options)
{
    private const long MostBytes = 128 << 20, MostShortBytes = 16 << 20;

    // For the paper's methods, to write a point again costs as much as all else that they do for a call. Their one page
    // is taken at once, so that a call allocates nothing.
    private const long MostFirstBytes = 2 << 20, MostFirstCalls = 10_000;

    // Other pages double in size between these, so that a short run takes little and a long one drops little at a time.
    private const int FirstPageRows = 64, MostPageBytes = 1 << 20;

    private readonly long mostCalls = options.Method.IsReference
        ? Math.Min(MostFirstCalls, MostFirstBytes / CallPage.RowBytes(set.Dimension, options.Outputs.Count))
        : long.MaxValue;

    private List<CallPage> pages = [];
    private long calls, bytes;
    private string? lastFailure;

    private int RowBytes { get; } = CallPage.RowBytes(set.Dimension, options.Outputs.Count);

    /// <summary>Whether further calls are only counted.</summary>
    public bool IsClosed => calls >= mostCalls;

    /// <summary>The calls so far.</summary>
    public CallHistory History => new([.. pages.Select(page => page.Trimmed())], calls);

    /// <summary>One to add to, which shares the rows so far.</summary>
    public CallLog Fork()
    {
        var fork = (CallLog)MemberwiseClone();
        fork.pages = [.. pages.Select(page => page.Trimmed())];
        return fork;
    }

    /// <summary>Returns where its point is to be written. The log must not be closed.</summary>
    public Span<double> Add(
        int seed, Reading reading, ReadOnlySpan<double> outputs, string? failure, long? number = null)
    {
        calls++;
        if (pages is not [.., { IsFull: false }])
        {
            var rows = options.Method.IsReference
                ? Math.Min(mostCalls, Math.Max(options.Budget, 2 * calls)) - calls + 1
                : Math.Clamp(MostPageBytes / RowBytes, 1, Math.Max(calls, FirstPageRows));
            pages.Add(new((int)rows, set.Dimension, options.Outputs.Count));
        }

        // Failures tend to repeat their words.
        var isNew = failure is not null && failure != lastFailure;
        lastFailure = isNew ? failure : lastFailure;
        var size = RowBytes + (isNew ? sizeof(char) * failure!.Length : 0);
        (pages[^1].Bytes, bytes) = (pages[^1].Bytes + size, bytes + size);
        for (; bytes > (options.HasShortHistory ? MostShortBytes : MostBytes) && pages.Count > 1; pages.RemoveAt(0))
            bytes -= pages[0].Bytes;
        return pages[^1].Add(number ?? calls, seed, reading, outputs, failure is null ? null : lastFailure);
    }

    /// <summary>Counts a call, and no more.</summary>
    public void Skip() => calls++;
}
