using System.Diagnostics;

namespace Glissade.Cli.Runs;

/// <summary>Runs an action once an interval at most, and less often if it would take over 2% of the time.</summary>
internal sealed class Throttle(TimeSpan interval)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan took;

    public void Try(Action action)
    {
        if (clock.Elapsed < interval || clock.Elapsed < 50 * took)
            return;
        clock.Restart();
        action();
        took = clock.Elapsed;
    }
}
