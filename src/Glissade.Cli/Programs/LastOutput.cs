namespace Glissade.Cli.Programs;

/// <summary>The last lines that a program printed, and its error if more than those have followed it.</summary>
internal sealed class LastOutput
{
    private const int LinesKept = 12, LongestLine = 300;

    private readonly Queue<string> lines = [];
    private string? error;
    private int weightBefore;

    public void Add(string line)
    {
        lock (lines)
        {
            lines.Enqueue(Wording.Excerpt(line, LongestLine));
            if (lines.Count <= LinesKept)
                return;
            var oldest = lines.Dequeue();
            var weight = ErrorLine.Weight(oldest);
            if (weight > weightBefore && weight >= ErrorLine.Weight(error ?? ""))
                error = oldest;
            weightBefore = weight;
        }
    }

    /// <summary>A worker that has answered has got over it.</summary>
    public void ForgetError()
    {
        lock (lines)
            error = null;
    }

    public string[] Lines()
    {
        lock (lines)
            return error is null ? [.. lines] : [error, "...", .. lines];
    }
}
