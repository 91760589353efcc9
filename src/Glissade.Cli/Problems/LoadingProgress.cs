namespace Glissade.Cli.Problems;

/// <summary>
/// Says which stage of loading a problem is under way, once that has taken a while, and then ever more rarely.
/// </summary>
internal sealed class LoadingProgress : IDisposable
{
    // A shorter wait needs no explanation, and a longer silence looks like a hang.
    private static readonly TimeSpan FirstInterval = TimeSpan.FromSeconds(3), LongestInterval = TimeSpan.FromMinutes(1);

    private readonly Lock writing = new();
    private readonly ITimer timer;
    private TimeSpan interval = FirstInterval;
    private bool isOver;

    public LoadingProgress(Action<string> say, TimeProvider clock)
    {
        var began = clock.GetTimestamp();
        timer = clock.CreateTimer(_ => Tick(), state: null, interval, Timeout.InfiniteTimeSpan);

        void Tick()
        {
            lock (writing)
            {
                if (isOver)
                    return;
                say($"{Figures.Duration(clock.GetElapsedTime(began).TotalSeconds)}: {Stage}");
                interval = 2 * interval < LongestInterval ? 2 * interval : LongestInterval;
                timer!.Change(interval, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public string Stage { get; set; } = "reading the problem";

    public void Dispose()
    {
        lock (writing)
            isOver = true;
        timer.Dispose();
    }
}
