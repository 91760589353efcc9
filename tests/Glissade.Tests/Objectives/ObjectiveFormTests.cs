using System.Collections.Concurrent;

namespace Glissade.Tests;

public class ObjectiveFormTests
{
    private static readonly Box Set = new(2, -1, 1);

    private static readonly OptimizerOptions Options =
        new() { Budget = 600, Method = new ZoScgs { Smoothness = 2, Batch = 12 } };

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Every_form_of_an_objective_gives_the_same_answer(int workers)
    {
        var options = Options with { Workers = workers };
        var exact = Optimizer.Minimize(x => Value(x, 0), Set, Options);
        var seeded = Optimizer.Minimize(Value, Set, Options);

        var batched = Optimizer.Minimize((points, seeds, values) =>
        {
            for (var i = 0; i < values.Length; i++)
                values[i] = Value(points.Slice(2 * i, 2), seeds[i]);
        }, Set, options);
        var awaited = await Optimizer.MinimizeAsync(async (x, seed, _) =>
        {
            await Task.Yield();
            return Value(x.Span, seed);
        }, Set, options);
        var completed = await Optimizer.MinimizeAsync((x, _) => Task.FromResult(Value(x.Span, 0)), Set, options);

        Assert.Equal((Noise.None, Noise.Seeded), (exact.Noise, seeded.Noise));
        Assert.Equal(seeded.X, batched.X);
        Assert.Equal(seeded.X, awaited.X);
        Assert.Equal(exact.X, completed.X);
    }

    [Fact]
    public void One_worker_means_the_callers_own_thread()
    {
        HashSet<int> threads = [];

        Optimizer.Minimize(x =>
        {
            threads.Add(Environment.CurrentManagedThreadId);
            Thread.SpinWait(200);
            return x[0];
        }, Set, Options);

        Assert.Equal([Environment.CurrentManagedThreadId], threads);
    }

    [Fact]
    public void Slow_calls_run_on_as_many_threads_as_were_asked_for_and_those_end_with_the_run()
    {
        ConcurrentDictionary<Thread, bool> threads = [];
        using var meeting = new Barrier(4);
        var calls = 0;

        var best = Optimizer.Minimize(x =>
        {
            // Calls 2 to 5 open the first batch, and can only return if they are in flight together.
            threads[Thread.CurrentThread] = true;
            Thread.Sleep(1);
            var waits = Interlocked.Increment(ref calls) is >= 2 and <= 5;
            return waits && !meeting.SignalAndWait(30_000) ? double.NaN : x[0];
        }, Set, Options with { Budget = 100, Workers = 4, Noise = Noise.None });

        Assert.Equal((0, 4), (best.Failures, threads.Count));
        Assert.Equal([Thread.CurrentThread], threads.Keys.Where(thread => thread.IsAlive));
    }

    [Fact]
    public async Task Asynchronous_calls_overlap_up_to_the_number_of_workers()
    {
        var (calls, flying, crowded) = (0, 0, false);
        var full = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        var best = await Optimizer.MinimizeAsync(async (x, token) =>
        {
            var now = Interlocked.Increment(ref flying);
            if (now > 5)
                crowded = true;
            if (now == 5)
                full.TrySetResult();
            if (Interlocked.Increment(ref calls) > 1)
                await full.Task.WaitAsync(TimeSpan.FromSeconds(30), token);
            await Task.Yield();
            Interlocked.Decrement(ref flying);
            return x.Span[0];
        }, Set, Options with { Workers = 5, Noise = Noise.None });

        Assert.Equal((0, false), (best.Failures, crowded));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task An_exception_is_a_failed_call_in_every_form(int workers)
    {
        var (options, thrown) = (Options with { Workers = workers, Noise = Noise.Seeded }, 0);
        double Moody(ReadOnlySpan<double> x, int seed) => seed % 7 == 0
            ? throw new OperationCanceledException($"time-out {Interlocked.Increment(ref thrown) * 0}")
            : Value(x, seed);

        var direct = Optimizer.Minimize(Moody, Set, options);
        var awaited = await Optimizer.MinimizeAsync((x, seed, _) => Task.FromResult(Moody(x.Span, seed)), Set, options);

        Assert.Equal("OperationCanceledException: time-out 0", direct.LastFailure);
        Assert.Equal(thrown, direct.Failures + awaited.Failures);
        Assert.Equal(direct.X, awaited.X);
    }

    [Fact]
    public void A_batch_that_throws_fails_all_its_calls_and_a_value_left_unwritten_fails_one()
    {
        var batches = 0;

        var best = Optimizer.Minimize((points, _, values) =>
        {
            if (++batches == 3)
                throw new InvalidOperationException("out of memory on the card");
            for (var i = batches == 5 ? 1 : 0; i < values.Length; i++)
                values[i] = Value(points.Slice(2 * i, 2), 0);
        }, Set, Options with { Noise = Noise.None });

        Assert.Equal(24 + 1, best.Failures);
        Assert.Equal(0.3, best.X[0], 1e-2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Cancelling_in_the_middle_of_a_batch_gives_the_answer_so_far_and_no_failure(int workers)
    {
        foreach (var isAsync in new[] { false, true })
        {
            using var stop = new CancellationTokenSource();
            var (options, calls) = (Options with { Workers = workers, Noise = Noise.None }, 0);
            double Objective(ReadOnlySpan<double> x)
            {
                if (Interlocked.Increment(ref calls) == 60)
                    stop.Cancel();
                stop.Token.ThrowIfCancellationRequested();
                return Value(x, 0);
            }

            var best = isAsync
                ? await Optimizer.MinimizeAsync((x, _) => Task.FromResult(Objective(x.Span)), Set, options, stop.Token)
                : Optimizer.Minimize(Objective, Set, options, stop.Token);

            Assert.Equal((StopReason.Cancelled, 0, 2), (best.Stop, best.Failures, best.Iterations));
            Assert.InRange(best.Value, 0, Value([0, 0], 0));
        }
    }

    [Fact]
    public void Threads_answer_every_call_of_thousands_of_small_batches_exactly_once()
    {
        var calls = 0;

        var best = Optimizer.Minimize(x =>
        {
            Thread.SpinWait(Interlocked.Increment(ref calls) / 1000 % 3 * 100);
            return Value(x, 0);
        }, Set, Options with { Budget = 50_000, Workers = 3 });

        Assert.Equal(calls, best.Evaluations);
        Assert.Equal(Optimizer.Minimize(x => Value(x, 0), Set, Options with { Budget = 50_000 }).X, best.X);
    }

    private static double Value(ReadOnlySpan<double> x, int seed) =>
        (x[0] - 0.3) * (x[0] - 0.3) + x[1] * x[1] + seed % 10 * 0.01 * x[1];
}
