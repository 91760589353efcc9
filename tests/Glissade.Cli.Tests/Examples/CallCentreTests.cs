namespace Glissade.Cli.Tests;

/// <summary>
/// The example's answer, judged by a long simulation that shares no code or random numbers with its own.
/// </summary>
public sealed class CallCentreTests : IDisposable
{
    private const double ShiftMinutes = 180, TalkMinutes = 5, Limit = 1;
    private const int Days = 4000;

    private static readonly double[] CallsPerMinute = [0.8, 1.8, 1.3, 0.5];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs("python3")]
    public async Task The_answer_meets_the_limit_and_no_shift_can_spare_a_person()
    {
        foreach (var file in Directory.GetFiles(Path.Combine(Tool.Repository, "examples", "call-centre")))
            File.Copy(file, sandbox.PathOf(Path.GetFileName(file)));

        var result = (await sandbox.RunAsync("solve", "problem.toml", "--json", "--out", "run")).Expect(0);
        (await sandbox.RunAsync("report", "run")).Expect(0);

        var (staff, waiting) = (result.X, result.Json.GetProperty("outputs").GetProperty("waiting"));
        var wait = MeanWait(staff);
        Assert.True(result.Json.GetProperty("feasible").GetBoolean() && waiting.GetProperty("binding").GetBoolean());
        Assert.InRange(wait, 0, Limit);
        Assert.Equal(
            wait, waiting.GetProperty("value").GetDouble(), 3 * waiting.GetProperty("standard_error").GetDouble());
        Assert.All(staff.Index(), shift =>
            Assert.True(MeanWait([.. staff.Select((people, i) => i == shift.Index ? people - 1 : people)]) > Limit));
        Assert.Contains(
            "limit: at most 1", File.ReadAllText(sandbox.PathOf("run/report.html")), StringComparison.Ordinal);
    }

    /// <summary>
    /// Follows only the numbers talking and waiting, as a Markov chain. All waits add up to ∫ queue dt.
    /// </summary>
    private static double MeanWait(double[] staff)
    {
        var (random, waited) = (new Random(0), 0.0);
        for (var day = 0; day < Days; day++)
        {
            var (talking, queue) = (0, 0);
            foreach (var (people, rate) in staff.Zip(CallsPerMinute))
                Pass(ShiftMinutes, (int)people, rate, ref talking, ref queue);
            while (queue > 0)
                Pass(ShiftMinutes, (int)staff[^1], rate: 0, ref talking, ref queue);
        }
        return waited / (Days * ShiftMinutes * CallsPerMinute.Sum());

        void Pass(double minutes, int people, double rate, ref int talking, ref int queue)
        {
            while (minutes > 0)
            {
                var taken = Math.Clamp(people - talking, 0, queue);
                (talking, queue) = (talking + taken, queue - taken);
                var events = rate + talking / TalkMinutes;
                var pause = -Math.Log(1 - random.NextDouble()) / events;
                waited += queue * Math.Min(pause, minutes);
                minutes -= pause;
                if (minutes > 0)
                    (talking, queue) = events * random.NextDouble() < rate
                        ? (talking, queue + 1)
                        : (talking - 1, queue);
            }
        }
    }
}
