using System.Diagnostics;

namespace Glissade.Cli.Runs;

/// <summary>Does a chore once an interval at most, and less often if it would take over 2% of the time.</summary>
internal sealed class Pace(TimeSpan interval)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan took;

    public void Try(Action chore)
    {
        if (clock.Elapsed < interval || clock.Elapsed < 50 * took)
            return;
        clock.Restart();
        chore();
        took = clock.Elapsed;
    }
}
