using Glissade.Numerics;

namespace Glissade.Tests;

/// <summary>Wide and asynchronous runs, on a simulated clock.</summary>
public class BusyWorkerTests
{
    private static readonly OptimizerOptions Asynchronous = new() { Budget = 600, Workers = 16, Asynchronous = true };

    public static TheoryData<string, int, Noise> Runs => new()
    {
        { "auto", 4, Noise.None }, { "auto", 4, Noise.Seeded }, { "auto", 4, Noise.Independent },
        { "bundle", 20, Noise.None }, { "adaptive", 20, Noise.None }, { "adaptive", 20, Noise.Seeded },
        { "adaptive", 20, Noise.Independent },
    };

    [Theory]
    [MemberData(nameof(Runs))]
    public void Wide_batches_are_full_from_the_first_on(string method, int n, Noise noise)
    {
        var options = new OptimizerOptions { Budget = 150 * n, BatchWidth = 16, Method = Named(method) };
        var (search, objective, counts) = (new Search(Cube(n), options), Kinked(noise), new List<int>());
        while (search.Ask() is { } batch)
        {
            counts.Add(batch.Count);
            for (var i = 0; i < batch.Count; i++)
                batch.Tell(i, objective(batch.Point(i), batch.Seed(i)));
        }

        Assert.Equal(16, counts[0]);
        Assert.True(counts.Average() > 13, $"{counts.Average()}");
        Assert.InRange(Error(search.Solution.X), 0, 0.2 * Error(new double[n]));
    }

    [Theory]
    [InlineData("auto", 4, Noise.None)]
    [InlineData("auto", 4, Noise.Seeded)]
    [InlineData("bundle", 20, Noise.None)]
    [InlineData("adaptive", 20, Noise.Seeded)]
    public void A_wide_answer_depends_on_neither_workers_nor_timing(string method, int n, Noise noise)
    {
        var options = new OptimizerOptions { Budget = 300, BatchWidth = 16, Method = Named(method) };

        var (one, _) = Run(Cube(n), options, Kinked(noise));
        var (many, _) = Run(Cube(n), options with { Workers = 7 }, Kinked(noise), timing: 1);

        Assert.Equal(one.X, many.X);
        Assert.Equal((one.Value, one.Evaluations), (many.Value, many.Evaluations));
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Uneven_calls_keep_most_workers_busy_within_the_set_and_the_budget(string method, int n, Noise noise)
    {
        var set = new Simplex(n + 1);
        var options = Asynchronous with { Budget = 600 + 100 * n, Method = Named(method) };

        var runs = Array.ConvertAll([0, 1, 2], seed => Run(set, options with { Seed = seed }, Kinked(noise)));

        Assert.True(Statistics.Median(runs.Select(run => run.Workers.Busy)) > 10);
        foreach (var (solution, workers) in runs)
        {
            Assert.Equal(workers.Calls.Count, solution.Evaluations);
            Assert.InRange(solution.Evaluations, 1, options.Budget);
            Assert.All(workers.Calls, call => Assert.True(set.Contains(call.X)));
        }
    }

    [Fact]
    public void No_small_budget_is_overdrawn_and_no_call_goes_uncounted()
    {
        foreach (var noise in (Noise[])[Noise.None, Noise.Seeded, Noise.Independent])
        {
            for (var budget = 1; budget < 90; budget += 1 + budget / 6)
            {
                var options = Asynchronous with { Budget = budget, Seed = budget, Noise = budget % 2 == 0 ? noise : 0 };
                var (solution, workers) = Run(Cube(3), options, Kinked(noise));

                Assert.Equal(workers.Calls.Count, solution.Evaluations);
                Assert.InRange(solution.Evaluations, 1, budget);
            }
        }
    }

    [Theory]
    [InlineData(3, Noise.None)]
    [InlineData(3, Noise.Independent)]
    [InlineData(40, Noise.Independent)]
    public void The_answer_is_as_good_where_calls_are_slow_as_where_they_are_quick(int n, Noise noise)
    {
        // The first variable is best at 0.3, and calls on one side of that take 20 times as long.
        double Offset(int slowSide) => Statistics.Median(Enumerable.Range(0, 7).Select(seed =>
        {
            var (options, random) = (Asynchronous with { Budget = 200 + 60 * n, Seed = seed }, new Random(seed));
            var workers = new SimulatedWorkers(
                options, Kinked(noise, seed),
                x => SimulatedWorkers.LogNormal(random) * (Math.Sign(x[0] - 0.3) == slowSide ? 20 : 1));
            return workers.Run(new Search(Cube(n), options)).X[0] - 0.3;
        }));

        var tolerance = noise == Noise.None ? 1e-3 : 0.05;
        Assert.InRange(Offset(slowSide: 1), -tolerance, tolerance);
        Assert.InRange(Offset(slowSide: -1), -tolerance, tolerance);
    }

    [Fact]
    public void Error_bars_hold_when_bad_scenarios_take_longer()
    {
        var scores = Enumerable.Range(0, 24).Select(seed =>
        {
            var (options, luck) = (Asynchronous with { Budget = 500, Seed = seed, Method = new Adaptive() }, 0.0);
            var random = new Random(seed);
            var workers = new SimulatedWorkers(
                options, (x, _) => Error(x) + 0.1 * luck, _ => Math.Exp(luck = SimulatedWorkers.Gaussian(random)));
            var solution = workers.Run(new Search(Cube(3), options));
            return (solution.Value - Error(solution.X)) / solution.StandardError!.Value;
        }).ToList();

        // The mean of 24 scores has a standard deviation of about 0.23.
        Assert.InRange(scores.Average(), -0.7, 0.7);
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.6, 1.7);
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_run_that_is_killed_often_makes_no_recorded_call_again(string method, int n, Noise noise)
    {
        var (tape, objective, answers) = (new Tape(), Kinked(noise), 0);
        var options = Asynchronous with { Budget = 300, Method = Named(method), Journal = tape };
        Solution solution;
        for (var attempt = 0; ; attempt++)
        {
            var random = new Random(attempt);
            options = options with { Workers = 3 + 7 * attempt % 16 };
            var workers = new SimulatedWorkers(options, objective, _ => SimulatedWorkers.LogNormal(random));
            var search = new Search(Cube(n), options);
            Assert.Equal(answers, search.Solution.Evaluations);
            solution = workers.Run(search, isKilled: () => workers.Answers == 2 + 19 * attempt);
            answers += workers.Answers;
            if (solution.Stop != StopReason.Cancelled)
                break;
        }

        Assert.Equal(answers, solution.Evaluations);
        Assert.DoesNotContain(tape.Lines, line => line.Contains("\"restart\"", StringComparison.Ordinal));
        Assert.Equal(solution.X, new Search(Cube(n), options).Solution.X);
    }

    [Fact]
    public void A_resumed_run_keeps_a_budget_below_the_calls_that_were_out_and_takes_a_larger_one()
    {
        var options = Asynchronous with { Journal = new Tape() };
        var workers = new SimulatedWorkers(options, Kinked(Noise.Seeded), _ => 1);
        workers.Run(new Search(Cube(3), options), isKilled: () => workers.Answers == 100);

        var (less, _) = Run(Cube(3), options with { Budget = 105 }, Kinked(Noise.Seeded));
        var (more, _) = Run(Cube(3), options with { Budget = 300 }, Kinked(Noise.Seeded));

        Assert.InRange(less.Evaluations, 100, 105);
        Assert.InRange(more.Evaluations, 280, 300);
        Assert.DoesNotContain(more.Notes, note => note.Contains("Replay", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("auto", Noise.None)]
    [InlineData("auto", Noise.Seeded)]
    [InlineData("bundle", Noise.None)]
    [InlineData("adaptive", Noise.Independent)]
    public void Failures_whole_numbers_open_bounds_and_targets_all_hold(string method, Noise noise)
    {
        var (options, objective) = (Asynchronous with { Method = Named(method) }, Kinked(noise));
        var chance = new Random(0);

        var (failing, _) = Run(
            Cube(3), options, (x, seed) => x[0] > 0.5 || chance.Next(20) == 0 ? double.NaN : objective(x, seed));
        var (whole, calls) = Run(
            new Box(3, -3, 3), options with { IntegerVariables = [0], Start = [1, 1, 1] }, objective);
        var (open, _) = Run(
            new Box(2, 0, double.PositiveInfinity), options with { Start = [1, 1], Budget = 3000 },
            (x, seed) => objective([x[0] / 1000, x[1]], seed));
        var (reached, _) = Run(Cube(3), options with { Target = 0.5 }, objective);
        var (dead, made) = Run(Cube(3), options, (_, _) => double.NaN);

        Assert.InRange(Error(failing.X), 0, 0.3);
        Assert.All(calls.Calls, call => Assert.True(double.IsInteger(call.X[0])));
        Assert.Equal(0, whole.X[0]);
        Assert.InRange(open.X[0], noise == Noise.None ? 290 : 0, 500);
        Assert.Equal(StopReason.Target, reached.Stop);
        Assert.Equal((StopReason.Failed, made.Calls.Count), (dead.Stop, dead.Failures));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_noisy_run_survives_another_start_where_every_call_fails(bool isAsynchronous)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var options = Asynchronous with { Budget = 700, Seed = seed, Asynchronous = isAsynchronous };
            var objective = Kinked(Noise.Independent, seed);

            var (solution, _) = Run(
                Cube(3), options, (x, scenario) => x.All(entry => entry is > -0.2 and < 0.5)
                    ? objective(x, scenario)
                    : double.NaN);

            Assert.InRange(Error(solution.X), 0, 0.3);
        }
    }

    [Fact]
    public void An_exact_convex_run_still_has_a_true_gap()
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var options = Asynchronous with { Budget = 1500, Seed = seed, Method = new Bundle() };
            var (solution, _) = Run(Cube(25), options, Kinked(Noise.None));

            Assert.True(solution.Gap >= solution.Value, $"{solution.Gap} < {solution.Value}");
        }
    }

    [Fact]
    public void Asking_again_hands_out_no_call_twice()
    {
        var search = new Search(Cube(3), Asynchronous);

        var (first, second) = (search.Ask()!, search.Ask()!);
        first.Tell(3, 1);

        Assert.Equal((16, 0), (first.Count, second.Count));
        Assert.Equal(1, search.Solution.Evaluations);
        Assert.Throws<InvalidOperationException>(() => first.Tell(3, 1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Other_calls_go_on_while_one_hangs(bool isAwaited)
    {
        var (released, calls, running, most) = (new TaskCompletionSource(), 0, 0, 0);
        async Task<double> Call(double[] x)
        {
            most = Math.Max(most, Interlocked.Increment(ref running));
            var number = Interlocked.Increment(ref calls);
            if (number == 160)
                released.SetResult();
            if (number == 100)
                await released.Task.WaitAsync(TimeSpan.FromMinutes(1));
            Interlocked.Decrement(ref running);
            return Error(x) + 0.01 * Random.Shared.NextDouble();
        }
        var options = Asynchronous with { Budget = 400, Workers = 4, Method = new TrustRegion() };

        var solution = isAwaited
            ? await Optimizer.MinimizeAsync((x, _) => Task.Run(() => Call(x.ToArray())), Cube(3), options)
            : Optimizer.Minimize(x => Call(x.ToArray()).Result, Cube(3), options);

        Assert.Equal((calls, 0), (solution.Evaluations, solution.Failures));
        Assert.InRange(most, 2, 4);
    }

    [Fact]
    public void Calls_that_end_after_a_cancellation_are_counted_and_recorded()
    {
        using var cancel = new CancellationTokenSource();
        var (options, calls) = (Asynchronous with { Workers = 4, Journal = new Tape() }, 0);

        var solution = Optimizer.Minimize(x =>
        {
            if (Interlocked.Increment(ref calls) == 40)
            {
                cancel.Cancel();
                Thread.Sleep(50);
            }
            return Error(x.ToArray());
        }, Cube(3), options, cancel.Token);

        Assert.Equal((StopReason.Cancelled, calls), (solution.Stop, solution.Evaluations));
        Assert.Equal(calls, new Search(Cube(3), options).Solution.Evaluations);
    }

    [Fact]
    public void The_papers_methods_and_a_journal_of_the_other_kind_are_refused()
    {
        var journal = new Tape();
        _ = new Search(Cube(3), new() { Budget = 600, Journal = journal });

        var paper = Assert.Throws<ArgumentException>(
            () => new Search(Cube(3), Asynchronous with { Method = new Zscg() }));
        var other = Assert.ThrowsAny<ArgumentException>(
            () => new Search(Cube(3), Asynchronous with { Journal = journal }));

        Assert.Contains("no asynchronous form", paper.Message, StringComparison.Ordinal);
        Assert.Contains("as in the journal", other.Message, StringComparison.Ordinal);
    }

    private static Box Cube(int n) => new(n, -1, 1);

    private static Method Named(string name) =>
        name switch { "bundle" => new Bundle(), "adaptive" => new Adaptive(), _ => new Auto() };

    private static double Error(double[] x) => x.Sum(entry => Math.Abs(entry - 0.3) + Math.Pow(entry - 0.3, 2));

    private static Func<double[], int, double> Kinked(Noise noise, int stream = 0)
    {
        var random = new Random(stream);
        return (x, seed) => Error(x) + noise switch
        {
            Noise.None => 0,
            Noise.Seeded => 0.05 * SimulatedWorkers.Gaussian(new Random(seed)) * (1 + x[0]),
            _ => 0.02 * SimulatedWorkers.Gaussian(random),
        };
    }

    private static (Solution Solution, SimulatedWorkers Workers) Run(
        ConvexSet set, OptimizerOptions options, Func<double[], int, double> objective, int timing = 0)
    {
        var random = new Random((int)options.Seed + timing);
        var workers = new SimulatedWorkers(options, objective, _ => SimulatedWorkers.LogNormal(random));
        return (workers.Run(new Search(set, options)), workers);
    }
}
