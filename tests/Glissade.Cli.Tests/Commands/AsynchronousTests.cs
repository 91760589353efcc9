using Glissade.Cli.Runs;

namespace Glissade.Cli.Tests;

public sealed class AsynchronousTests : IDisposable
{
    private const int Workers = 3;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_killed_run_resumes_with_no_recorded_call_made_again()
    {
        sandbox.WriteProblem(
            Sandbox.Worker("tally=calls", "noise=seeded", "jitter=20"), $"budget = 200\nseed = 3\nworkers = {Workers}");
        using (var tool = sandbox.Start("solve", "problem.toml", "--asynchronous", "--out", "run"))
        {
            await Tool.UntilAsync(() => sandbox.Lines("calls").Length >= 60);
            tool.Signal("KILL");
            await tool.WaitAsync();
        }

        var resumed = (await sandbox.RunAsync("resume", "run", "--json", "--workers", "2")).Expect(0);

        var journal = sandbox.Lines("run/journal.jsonl");
        Assert.Contains("\"asynchronous\":true", journal[0], StringComparison.Ordinal);
        Assert.DoesNotContain(journal, line => line.Contains("\"restart\"", StringComparison.Ordinal));
        Assert.InRange(resumed.Number("evaluations"), 190, 200);
        Assert.InRange(sandbox.Lines("calls").Length - resumed.Number("evaluations"), 0, Workers);
        Assert.All(resumed.X, x => Assert.InRange(x, 0.1, 0.5));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("asynchronous = true", false)]
    [InlineData("batch_width = 16", false)]
    public void A_dry_run_names_both_settings_unless_one_is_in_use(string setting, bool hasHint)
    {
        var path = sandbox.WriteProblem(Sandbox.Worker(), $"budget = 1000\nseed = 1\nworkers = 16\n{setting}");

        var run = DryRun.Of(Problems.ProblemFile.Load(path), Noise.None);

        Assert.Equal(hasHint, run.Hint?.Contains("batch_width = 16", StringComparison.Ordinal) == true);
        Assert.Equal(hasHint, run.Hint?.Contains("asynchronous = true", StringComparison.Ordinal) == true);
        Assert.Equal(hasHint, run.Concurrency < 12);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(10, true)]
    public void Waiting_for_the_slowest_call_of_each_batch_gets_a_hint(int slowestSeconds, bool hasHint)
    {
        var (search, clock) = (new Search(new Box(3, 0, 1), new() { Budget = 200, BatchWidth = 8 }), new Clock());
        var detector = new UnevenCallDetector(search.Context, () => 8, clock);
        List<string> hints = [];
        while (search.Ask() is { } batch)
        {
            hints.AddRange(detector.Hint(batch) is { } hint ? [hint] : []);
            for (var (i, began) = (0, clock.Seconds); i < batch.Count; i++)
            {
                clock.Seconds = began + (i == batch.Count - 1 ? slowestSeconds : 1);
                batch.Tell(i, batch.Point(i).Sum(x => Math.Abs(x - 0.3)));
                detector.Answered();
            }
        }

        Assert.Equal(hasHint ? 1 : 0, hints.Count(hint => hint.Contains("--asynchronous", StringComparison.Ordinal)));
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
