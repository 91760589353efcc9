namespace Glissade.Recording;

/// <summary>
/// The journal of a study: a line for each state of each trial, of which the last holds. Nothing is replayed, so any
/// release reads it alike, and what a kill has cut short can be told again.
/// </summary>
internal sealed class StudyJournal
{
    private readonly Stream stream;
    private bool isTorn;

    public StudyJournal(Stream stream, ConvexSet set, OptimizerOptions options)
    {
        var reader = JournalReader.FromStart(stream);
        Entry[] entries = [.. reader.Entries()];
        (this.stream, isTorn, DamagedLines) = (stream, reader.IsTorn, reader.DamagedLines);
        var own = Entry.Header.Of(set, options) with { Format = Entry.CurrentFormat, Method = Entry.Header.ByHand };
        (entries.FirstOrDefault() as Entry.Header)?.RequireMatch(own);
        Versions = [.. entries.OfType<Entry.Experiment>().Select(entry => entry.ToTrial())];
        IsAnswerStale = entries.LastOrDefault(entry => entry is not Entry.Resume) is not Entry.Answer;
        Budget = BudgetIn(entries) ?? options.Budget;
        if (entries.Length == 0)
            Append([own]);
        if (options.Budget != Budget)
            Append([new Entry.Resume(Time: 0, Budget = options.Budget)]);
    }

    /// <summary>Those that it held when it was opened, in order.</summary>
    public Trial[] Versions { get; }

    public long DamagedLines { get; }

    /// <summary>Whether something has changed since the last answer that it holds.</summary>
    public bool IsAnswerStale { get; private set; }

    private long Budget { get; }

    /// <summary>The latest that a journal has been given, if it has a header.</summary>
    public static long? BudgetIn(Stream stream) => BudgetIn(JournalReader.FromStart(stream).Entries());

    /// <summary>Returns once all are on the disk. If it throws, none is.</summary>
    public void Append(IReadOnlyList<Entry> entries)
    {
        if (entries.Count == 0)
            return;
        using var lines = new MemoryStream();
        var writer = new JournalWriter(lines, isTorn);

        // A reader takes the line before a resumption to be torn, and not damaged.
        if (isTorn && entries[0] is not (Entry.Header or Entry.Resume))
            writer.Append(new Entry.Resume(Time: 0, Budget));
        foreach (var entry in entries)
            writer.Append(entry);
        Write(lines.ToArray());
        (isTorn, IsAnswerStale) = (false, entries[^1] is not Entry.Answer);
    }

    private static long? BudgetIn(IEnumerable<Entry> entries) => entries
        .Select(entry => (entry as Entry.Header)?.Budget ?? (entry as Entry.Resume)?.Budget)
        .LastOrDefault(budget => budget is not null);

    private void Write(byte[] lines)
    {
        var end = stream.CanSeek ? stream.Seek(0, SeekOrigin.End) : 0;
        try
        {
            stream.Write(lines);
            stream.Flush();
            (stream as FileStream)?.Flush(flushToDisk: true);
        }
        catch when (stream.CanSeek)
        {
            stream.SetLength(end);
            throw;
        }
    }
}
