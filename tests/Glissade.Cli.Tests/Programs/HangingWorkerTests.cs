namespace Glissade.Cli.Tests;

public sealed class HangingWorkerTests : PoolRun
{
    private const string Answer = """id=${request#*: }; echo "{\"id\": ${id%%,*}, \"value\": 1.5}" """;

    [Needs("setsid")]
    public async Task A_timeout_ends_the_worker_and_its_child_and_the_run_goes_on()
    {
        var script = $"""
            while read -r request; do
              echo $$ >>calls
              if [ $(wc -l <calls) -eq 3 ]; then sleep 300 & echo $! >child; sleep 300; fi
              {Answer}
            done
            """;

        var outcomes = await CallAsync(Shell("worker", script) + "\ntimeout = 1", count: 5);

        Assert.Equal([1.5, 1.5, double.NaN, 1.5, 1.5], outcomes.Select(outcome => outcome.Value));
        Assert.Contains("timeout of 1 s", outcomes[2].Failure);
        await Processes.EndedAsync([.. Sandbox.Lines("calls"), .. Sandbox.Lines("child")]);
    }

    [Needs("setsid")]
    public async Task The_time_to_load_does_not_count_against_the_timeout()
    {
        var outcomes = await CallAsync(Shell("worker", $"sleep 2; read -r request; {Answer}") + "\ntimeout = 1");

        Assert.Equal(new(1.5), outcomes[0]);
    }

    [Needs("setsid")]
    public async Task A_worker_that_never_gets_to_its_input_cannot_start()
    {
        var error = await Assert.ThrowsAsync<ObjectiveException>(
            () => CallAsync(Shell("worker", "sleep 300") + "\nstartup_timeout = 0.2"));

        Assert.Contains("did not read its first request within 0.2 s", error.Message);
    }

    [Needs("setsid")]
    public async Task A_worker_that_never_flushes_gets_a_hint_and_still_gives_its_values()
    {
        var outcomes = await CallAsync(Sandbox.Worker("flush=never", "tally=calls"), count: 2);

        Assert.Contains(Warnings, warning => warning.Contains("flush its output", StringComparison.Ordinal));
        Assert.All(outcomes, outcome => Assert.Equal(new(0.25), outcome));
        Assert.Equal(2, Sandbox.Lines("calls").Length);
    }

    [Needs("setsid")]
    public async Task A_call_that_a_worker_forgets_to_answer_fails_even_without_a_timeout()
    {
        var script = $"read -r request; {Answer}; read -r request; echo garbage; read -r request";

        var outcomes = await CallAsync(Shell("worker", script), count: 3);

        Assert.Equal([1.5, double.NaN, 1.5], outcomes.Select(outcome => outcome.Value));
        Assert.EndsWith("garbage", outcomes[1].Failure);
    }

    [Needs("setsid")]
    public async Task A_worker_that_works_aside_and_drops_it_when_its_input_closes_is_cut_off_once_at_most()
    {
        var script = $"while read -r request; do (sleep 3; {Answer}) & done; kill 0";

        var outcomes = await CallAsync(Shell("worker", script), count: 2);

        Assert.Equal(new(1.5), outcomes[1]);
    }

    [Needs("setsid")]
    public async Task A_slow_first_call_is_left_alone()
    {
        var script = $"read -r request; echo thinking; sleep 2.5; {Answer}; read -r request; echo $$ >same; {Answer}";

        var outcomes = await CallAsync(Shell("worker", script), count: 2);

        Assert.Equal([new(1.5), new(1.5)], outcomes);
        Assert.Single(Sandbox.Lines("same"));
    }
}
