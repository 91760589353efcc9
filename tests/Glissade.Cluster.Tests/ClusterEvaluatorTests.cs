using static Glissade.Cluster.Tests.LocalCluster;

namespace Glissade.Cluster.Tests;

public class ClusterEvaluatorTests
{
    private static readonly Box Square = new(2, -1, 1);

    // Batches much wider than the workers, and no early end.
    private static readonly OptimizerOptions Run = new()
    {
        Budget = 120,
        Seed = 3,
        Noise = Noise.Seeded,
        Method = new ZoScgs { Smoothness = 2, Batch = 15, Smoothing = 0.01 },
    };

    [NeedsRedis]
    public async Task An_asynchronous_run_goes_on_with_a_node_that_joins_while_the_first_is_stuck()
    {
        await using var cluster = new LocalCluster();
        var (released, calls) = (new TaskCompletionSource(), 0);
        await cluster.AddNodeAsync(async (x, seed, cancellation) =>
        {
            if (Interlocked.Increment(ref calls) == 30)
                await released.Task.WaitAsync(cancellation);
            return Bowl(x.Span, seed);
        }, workers: 1);
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        await cluster.LoggedAsync("1 in all");

        var run = Optimizer.MinimizeAsync(evaluator, Square, Run with { Method = new Auto(), Asynchronous = true });
        while (Volatile.Read(ref calls) < 30)
            await Task.Delay(10);
        await cluster.AddNodeAsync((x, seed, _) =>
        {
            if (Interlocked.Increment(ref calls) == 60)
                released.SetResult();
            return Task.FromResult(Bowl(x.Span, seed));
        });

        var solution = await run.WaitAsync(WaitLimit);
        Assert.Equal((StopReason.Budget, calls), (solution.Stop, solution.Evaluations));
    }

    [NeedsRedis]
    public async Task A_node_of_a_fit_gives_the_answer_of_one_machine_and_fails_the_calls_of_other_runs()
    {
        static double[] Misses(ReadOnlySpan<double> x) => [x[0] - 0.3, x[1] + x[0] * x[0], x[1]];
        await using var cluster = new LocalCluster();
        await cluster.AddAsync(token => ClusterNode.ServeFitAsync(
            (x, _, _, _) => Task.FromResult(Misses(x.Span)), outputs: 0, cluster.Options, new(), token));
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        var options = new OptimizerOptions { Budget = 30, Fit = new() };

        var spread = await Optimizer.MinimizeAsync(evaluator, Square, options).WaitAsync(WaitLimit);
        var plain = await Optimizer.MinimizeAsync(evaluator, Square, new() { Budget = 1 }).WaitAsync(WaitLimit);

        Assert.Equal(Optimizer.Fit(Misses, Square, options).X, spread.X);
        Assert.Equal(Misses(spread.X), spread.Fit!.Residuals);
        Assert.Equal("a node gave residuals, but the run is not a fit", plain.LastFailure);
    }

    [NeedsRedis]
    public async Task Standard_errors_from_a_node_weight_the_calls_as_on_one_machine()
    {
        static Reading Uneven(ReadOnlySpan<double> x, int seed)
        {
            var random = new Random(seed);
            var error = random.Next(2) == 0 ? 0.01 : 1;
            return new(x[0] + x[0] * x[0] + x[1] * x[1] + error * Math.Sqrt(12) * (random.NextDouble() - 0.5), error);
        }
        await using var cluster = new LocalCluster();
        await cluster.AddAsync(token => ClusterNode.ServeReadingsAsync(
            (x, seed, _, _) => Task.FromResult(Uneven(x.Span, seed)), outputs: 0, cluster.Options, new(), token));
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        var options = new OptimizerOptions { Budget = 80, Noise = Noise.Independent };

        var spread = await Optimizer.MinimizeAsync(evaluator, Square, options).WaitAsync(WaitLimit);

        var unweighted = Optimizer.MinimizeReadings((x, seed, _) => new(Uneven(x, seed).Value, null), Square, options);
        Assert.Equal(Optimizer.MinimizeReadings((x, seed, _) => Uneven(x, seed), Square, options).X, spread.X);
        Assert.NotEqual(unweighted.X, spread.X);
    }

    [NeedsRedis]
    public async Task A_slow_node_gets_less_work_and_the_answer_is_that_of_one_machine()
    {
        await using var cluster = new LocalCluster();
        int quick = 0, slow = 0, unsent = 0, batches = 0;
        await cluster.AddNodeAsync((x, seed, _) =>
        {
            Interlocked.Increment(ref quick);
            Interlocked.Decrement(ref unsent);
            return Task.FromResult(Bowl(x.Span, seed));
        });
        // So slow that it ends no call until the whole batch has been dealt out.
        await cluster.AddNodeAsync(async (x, seed, cancellation) =>
        {
            Interlocked.Increment(ref slow);
            Interlocked.Decrement(ref unsent);
            while (Volatile.Read(ref unsent) > 0)
                await Task.Delay(10, cancellation);
            var value = Bowl(x.Span, seed);
            return double.IsFinite(value) ? value : throw new ArithmeticException("diverged");
        });
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        await cluster.LoggedAsync("4 in all");

        var search = new Search(Square, Run);
        for (; search.Ask() is { } batch; batches++)
        {
            unsent = batch.Count;
            await evaluator.EvaluateAsync(batch, default).WaitAsync(WaitLimit);
        }

        AssertAsOnOneMachine(search.Solution);
        Assert.Equal(search.Solution.Evaluations, quick + slow);
        Assert.InRange(slow, 1, Math.Min(2 * batches, quick / 4));
    }

    [NeedsRedis]
    public async Task A_run_waits_for_its_first_node_and_outlives_a_Redis_that_restarts_empty()
    {
        await using var cluster = new LocalCluster();
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        var solving = Optimizer.MinimizeAsync(evaluator, Square, Run);
        await cluster.LoggedAsync("No node serves 'bowl'");
        TaskCompletionSource halfway = new(TaskCreationOptions.RunContinuationsAsynchronously), restarted = new();
        var calls = 0;
        await cluster.AddNodeAsync(async (x, seed, cancellation) =>
        {
            if (Interlocked.Increment(ref calls) > Run.Budget / 2)
            {
                halfway.TrySetResult();
                await restarted.Task.WaitAsync(cancellation);
            }
            return Bowl(x.Span, seed);
        });
        await halfway.Task.WaitAsync(WaitLimit);

        cluster.Redis.Kill();
        await cluster.LoggedAsync("does not answer: waiting", times: 2);
        cluster.Redis.Start();
        await cluster.LoggedAsync("Serving", times: 2);
        restarted.SetResult();

        AssertAsOnOneMachine(await solving.WaitAsync(WaitLimit));
        Assert.InRange(evaluator.LostCalls, 1, calls);
    }

    [NeedsRedis]
    public async Task Only_nodes_of_the_same_problem_are_used_and_cancelling_frees_their_workers()
    {
        await using var cluster = new LocalCluster();
        var other = cluster.Options with { Problem = "saddle" };
        var strayCalls = 0;
        await cluster.AddNodeAsync((_, _, _) => Task.FromResult<double>(++strayCalls), options: other);

        var refusal = await Assert.ThrowsAsync<ClusterException>(() => ClusterEvaluator.ConnectAsync(cluster.Options));
        Assert.Contains("refuses the problem 'bowl': it serves 'saddle'", refusal.Message, StringComparison.Ordinal);

        using var interrupt = new CancellationTokenSource();
        var freed = new TaskCompletionSource();
        await cluster.AddNodeAsync(async (_, _, cancellation) =>
        {
            await interrupt.CancelAsync();
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            freed.TrySetResult();
            return 0;
        }, workers: 3);
        await using var evaluator = await ClusterEvaluator.ConnectAsync(cluster.Options);
        var solution = await Optimizer.MinimizeAsync(evaluator, Square, Run, interrupt.Token).WaitAsync(WaitLimit);

        await freed.Task.WaitAsync(WaitLimit);
        await cluster.LoggedAsync("it serves 'saddle'");
        Assert.Equal((StopReason.Cancelled, 0L), (solution.Stop, solution.Evaluations));
        Assert.Equal((3, 0), (evaluator.Workers, strayCalls));
    }

    [NeedsRedis]
    public async Task A_Redis_that_cannot_be_used_is_named_without_its_password()
    {
        await using var cluster = new LocalCluster();
        var options = cluster.Options with { Redis = new($"redis://:guess@{cluster.Redis.Url.Authority}") };

        var refusal = await Assert.ThrowsAsync<ClusterException>(() => ClusterEvaluator.ConnectAsync(options));

        Assert.Contains($"redis://127.0.0.1:{options.Redis.Port}", refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("guess", refusal.Message, StringComparison.Ordinal);
    }

    [NeedsRedis]
    public async Task A_database_that_Redis_lacks_is_refused_at_once()
    {
        await using var cluster = new LocalCluster();
        var options = cluster.Options with { Redis = new($"{cluster.Redis.Url.OriginalString}/99") };

        var refusal = await Assert.ThrowsAsync<ClusterException>(() => ClusterEvaluator.ConnectAsync(options));

        Assert.Contains("database does not exist", refusal.Message, StringComparison.Ordinal);
    }

    private static void AssertAsOnOneMachine(Solution solution)
    {
        var alone = Optimizer.Minimize(Bowl, Square, Run);
        Assert.Equal(alone.X, solution.X);
        Assert.Equal(alone.Value, solution.Value);
        Assert.Equal((alone.Evaluations, alone.Failures), (solution.Evaluations, solution.Failures));
    }
}
