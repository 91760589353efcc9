using Glissade.Cli.Problems;

namespace Glissade.Cli.Tests;

public class LoadingProgressTests
{
    [Fact]
    public void A_long_load_names_its_stage_ever_more_rarely_until_it_ends()
    {
        var (clock, lines) = (new ManualClock(), new List<string>());

        using (var progress = new LoadingProgress(lines.Add, clock))
        {
            clock.Fire();
            progress.Stage = "preparing the set";
            clock.Fire();
            clock.Fire();
        }
        clock.Fire();

        Assert.Equal(["3.0 s: reading the problem", "9.0 s: preparing the set", "21 s: preparing the set"], lines);
    }

    /// <summary>A clock with one timer, which jumps to that timer's next turn.</summary>
    private sealed class ManualClock : TimeProvider, ITimer
    {
        private TimerCallback? callback;
        private TimeSpan now, due;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => now.Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            (this.callback, due) = (callback, now + dueTime);
            return this;
        }

        public void Fire()
        {
            now = due;
            callback!(null);
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            due = now + dueTime;
            return true;
        }

        public void Dispose() { }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
