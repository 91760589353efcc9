using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class WorkerTests : PoolRun
{
    [Theory]
    [InlineData("nan", "NaN", 700)]
    [InlineData("error", "did not converge", 700)]
    [InlineData("crash", "exit code 3 without answering. Its last output:\n  the model blew up", 120)]
    public async Task Every_seventh_call_fails_and_the_optimum_is_still_found(string fault, string reason, int budget)
    {
        var worker = Sandbox.Worker("tally=calls", $"fault={fault}", "every=7");

        var solution = await SolveAsync(worker, $"budget = {budget}\nworkers = 2");

        Assert.Equal(Sandbox.Lines("calls").Length, solution.Evaluations);
        Assert.Equal(solution.Evaluations / 7, solution.Failures);
        Assert.Contains(reason, solution.LastFailure);
        Assert.All(solution.X, x => Assert.Equal(0.3, x, tolerance: 0.01));
    }

    /// <summary>The optimum is at 0.3, just short of where the calls fail; the start is 0.12 worse.</summary>
    [Theory]
    [InlineData("adaptive")]
    [InlineData("bundle")]
    [InlineData("zo-scgs")]
    [InlineData("zscg")]
    public async Task Every_method_gets_out_of_a_region_where_all_calls_fail(string method)
    {
        var worker = Sandbox.Worker("fault=error", "above=0.35");

        var solution = await SolveAsync(worker, $"budget = 2000\n[method]\nname = '{method}'");

        Assert.InRange(solution.Value, 0, 0.01 * 0.12);
        Assert.InRange(solution.Failures, 1, solution.Evaluations / 4);
    }

    [Theory]
    [InlineData("null", "not a finite number")]
    [InlineData("garbage", "is not JSON")]
    [InlineData("exit", "exit code 0 without answering")]
    public async Task A_fault_fails_only_its_own_call(string fault, string reason)
    {
        var outcomes = await CallAsync(Sandbox.Worker("tally=calls", $"fault={fault}", "at=2"), count: 3);

        Assert.Equal([0.25, double.NaN, 0.25], outcomes.Select(outcome => outcome.Value));
        Assert.Contains(reason, outcomes[1].Failure);
        Assert.Equal(3, Sandbox.Lines("calls").Length);
    }

    [Fact]
    public async Task A_crash_among_requests_sent_ahead_fails_one_call_and_repeats_none()
    {
        var worker = Sandbox.Worker("tally=calls", "fault=crash", "at=1500", "noise=seeded");

        var solution = await SolveAsync(worker, "budget = 1600\n[method]\nname = 'zscg'\nbatch = 20");

        Assert.Equal(Sandbox.Lines("calls").Length, solution.Evaluations);
        Assert.Equal(1, solution.Failures);
    }

    [Needs("setsid")]
    public async Task A_worker_that_retires_is_started_again_and_no_call_is_blamed()
    {
        var outcomes = await CallAsync(Sandbox.Worker("tally=calls", "retire=2"), count: 5);

        Assert.All(outcomes, outcome => Assert.Equal(new(0.25), outcome));
        Assert.Equal([2, 2, 1], Sandbox.Lines("calls").CountBy(line => line.Split(' ')[0]).Select(life => life.Value));
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 1)]
    [InlineData(7, 8)]
    [InlineData(101, 3)]
    public async Task The_program_sees_the_calls_that_are_reported_and_no_more_than_the_budget(int budget, int workers)
    {
        var worker = Sandbox.Worker("tally=calls", "noise=seeded");

        var solution = await SolveAsync(worker, $"budget = {budget}\nworkers = {workers}");

        Assert.InRange(solution.Evaluations, 1, budget);
        Assert.Equal(Sandbox.Lines("calls").Length, solution.Evaluations);
    }

    [Fact]
    public async Task The_answer_does_not_depend_on_the_workers_or_their_delays()
    {
        var worker = Sandbox.Worker("noise=seeded", "jitter=3");

        var alone = await SolveAsync(worker, "budget = 150");

        Assert.Equal(alone.X, (await SolveAsync(worker, "budget = 150\nworkers = 2")).X);
        Assert.Equal(alone.X, (await SolveAsync(worker, "budget = 150\nworkers = 7")).X);
    }

    [Fact]
    public async Task Megabytes_of_chatter_block_nothing_and_reach_the_log_in_pieces()
    {
        var outcomes = await CallAsync(Sandbox.Worker($"chatter={LineReader.MaxBytes + 10}"), count: 2);

        Assert.All(outcomes, outcome => Assert.Equal(new(0.25), outcome));
        Assert.Equal(4, Output.Count(line => line.StartsWith('e')));
        Assert.Equal(4, Output.Count(line => line.StartsWith('o')));
    }

    [Fact]
    public async Task Cancelling_a_call_ends_its_program_and_leaves_the_pool_usable()
    {
        await using var pool = await StartAsync(Sandbox.Worker("tally=calls", "fault=hang", "at=1"));
        using var cancellation = new CancellationTokenSource();
        var call = pool.CallAsync([0.8, 0.3, 0.3], 0, cancellation.Token);
        await Tool.UntilAsync(() => Sandbox.Lines("calls").Length == 1);

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        await Processes.EndedAsync(Sandbox.Lines("calls"));
        Assert.Equal(new(0.25), await pool.CallAsync([0.8, 0.3, 0.3], 0, CancellationToken.None));
    }
}
