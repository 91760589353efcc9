using Glissade.Numerics;

namespace Glissade.Tests;

/// <summary>What ZO-SCGS and ZSCG both have to do.</summary>
public class PaperMethodTests
{
    private static readonly double[] Optimum = [0.2, 0.3, 0.5];

    public static TheoryData<string> Names => ["zo-scgs", "zscg"];

    public static IEnumerable<object[]> WithEstimators =>
        Enum.GetValues<Estimator>().SelectMany(each => new object[][] { ["zo-scgs", each], ["zscg", each] });

    [Theory]
    [MemberData(nameof(WithEstimators))]
    public void With_no_constants_it_finds_a_kink_and_never_leaves_the_set(string name, Estimator estimator) =>
        Seeds.Most(0.01 * Kink([1, 0, 0]), seed =>
        {
            var set = new Simplex(3);

            var best = Optimizer.Minimize(x => set.Contains(x, 1e-12) ? Kink(x) : double.NaN, set, new()
            {
                Budget = 10_000,
                Seed = seed,
                Start = [1, 0, 0],
                Method = name == "zscg" ? new Zscg { Estimator = estimator } : new ZoScgs { Estimator = estimator },
            });

            Assert.Equal((0, name), (best.Failures, best.Method));
            return Kink(best.X);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void With_no_constants_it_sees_through_noise_that_differs_on_every_call(string name) =>
        Seeds.Most(0.01 * Bowl([-1, -1, -1]), seed =>
        {
            var random = new Random(seed);

            var best = Optimizer.Minimize(
                x => Bowl(x) + 0.1 * (random.NextDouble() - 0.5), new Box(3, -1, 1),
                Options(name, 20_000) with { Start = [-1, -1, -1], Seed = seed });

            Assert.Equal(Noise.Independent, best.Noise);
            return Bowl(best.X);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void The_scale_of_the_objective_does_not_matter_and_a_constant_is_harmless(string name)
    {
        var (set, options) = (new Box(3, -1, 1), Options(name, 2000) with { Noise = Noise.None });

        var plain = Optimizer.Minimize(Bowl, set, options);

        Assert.Equal(plain.X, Optimizer.Minimize(x => Math.ScaleB(Bowl(x), -600), set, options).X);
        Assert.Equal(plain.X, Optimizer.Minimize(x => Math.ScaleB(Bowl(x), 600), set, options).X);
        Assert.Equal(7, Optimizer.Minimize(_ => 7, set, options).Value);
    }

    [Theory]
    [MemberData(nameof(WithEstimators))]
    public void The_answer_is_the_same_bit_for_bit_on_1_2_and_7_workers(string name, Estimator estimator)
    {
        var options = new OptimizerOptions
        {
            Budget = 1500,
            Method = name == "zscg"
                ? new Zscg { Estimator = estimator, Batch = 37 }
                : new ZoScgs { Estimator = estimator, Batch = 37 },
        };

        var answers = new[] { 1, 2, 7 }.Select(workers => Optimizer.Minimize((x, seed) =>
        {
            Thread.SpinWait(Random.Shared.Next(100));
            return seed % 11 == 0 ? double.NaN : Kink(x) + seed % 100 * 1e-3 * x[8];
        }, new Simplex(9), options with { Workers = workers })).ToList();

        Assert.All(answers, best => Assert.Equal(answers[0].X, best.X));
        Assert.All(answers, best => Assert.Equal((answers[0].Value, answers[0].Failures), (best.Value, best.Failures)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Budgets_of_1_2_7_and_101_are_kept_whatever_the_batch(string name)
    {
        var set = new Simplex(3);
        var cases =
            from budget in new[] { 1, 2, 7, 101 }
            from batch in new[] { BatchSize.Auto, BatchSize.Theory, 1, int.MaxValue }
            from noise in new[] { Noise.Auto, Noise.None, Noise.Seeded }
            from workers in new[] { 1, 8 }
            select Options(name, budget, batch) with { Noise = noise, Workers = workers };
        foreach (var options in cases)
        {
            var calls = 0;

            var best = Optimizer.Minimize(x => Kink(x) + 0 * Interlocked.Increment(ref calls), set, options);

            Assert.Equal(calls, best.Evaluations);
            Assert.InRange(calls, 1, options.Budget);
            Assert.True(set.Contains(best.X));
            Assert.True(best.Iterations > 0 || options.Budget < (options.Noise == Noise.Auto ? 101 : 7));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_failure_on_every_seventh_call_is_counted_and_survived(string name) =>
        Seeds.Most(0.01 * Bowl([0, 0, 0]), seed =>
        {
            var calls = 0;

            var best = Optimizer.Minimize(
                x => ++calls % 7 == 0 ? throw new TimeoutException("no licence") : Bowl(x), new Box(3, -1, 1),
                Options(name, 5000, batch: 1) with { Seed = seed });

            Assert.Equal((calls / 7, "TimeoutException: no licence"), (best.Failures, best.LastFailure));
            return Bowl(best.X);
        });

    [Theory]
    [InlineData("zo-scgs", -1, 3)]
    [InlineData("zo-scgs", -1, 100)]
    [InlineData("zo-scgs", 0.22, 3)]
    [InlineData("zscg", -1, 3)]
    [InlineData("zscg", -1, 100)]
    [InlineData("zscg", 0.22, 3)]
    public void It_backs_out_of_a_failing_region_and_can_start_on_its_edge(string name, double start, int batch) =>
        Seeds.Most(1e-3 * Bowl([start, -1, -1]), seed =>
        {
            var best = Optimizer.Minimize(x => x[0] > 0.22 ? double.NaN : Bowl(x), new Box(3, -1, 1), new()
            {
                Budget = 20_000,
                Seed = seed,
                Start = [start, -1, -1],
                Method = name == "zscg" ? new Zscg { Batch = batch } : new ZoScgs { Batch = batch, Smoothness = 1.5 },
            });

            Assert.Equal(StopReason.Budget, best.Stop);
            Assert.InRange(best.Failures, 1, 10_000);
            return Bowl(best.X);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void An_objective_that_breaks_for_good_stops_the_run_early(string name)
    {
        var calls = 0;

        var best = Optimizer.Minimize(
            x => ++calls > 500 ? double.NaN : Bowl(x), new Box(3, -1, 1), Options(name, 100_000, batch: 10));

        Assert.Equal(StopReason.Failed, best.Stop);
        Assert.InRange(calls, 501, 1000);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Nothing_is_allocated_for_a_call_an_iteration_or_a_larger_batch(string name)
    {
        long Allocated(long budget, int batch)
        {
            var (set, options) = (new Simplex(20), Options(name, budget, batch) with { Noise = Noise.None });
            var before = GC.GetAllocatedBytesForCurrentThread();
            Optimizer.Minimize(Bowl, set, options);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Allocated(1000, 2);

        // One object an iteration would be half a megabyte; the runtime may take a few bytes for itself.
        Assert.InRange(Allocated(100_000, 2) - Allocated(20_000, 2), -4096, 4096);
        Assert.InRange(Allocated(100_000, int.MaxValue) - Allocated(20_000, 5000), -4096, 4096);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wider_batch_width_offers_more_calls_at_once_and_leaves_the_answer_alone(string name)
    {
        (int Widest, double[] X) Solve(int? width)
        {
            var widest = 0;
            var best = Optimizer.Minimize((points, _, values) =>
            {
                widest = Math.Max(widest, values.Length);
                for (var i = 0; i < values.Length; i++)
                    values[i] = Bowl(points[(2000 * i)..]);
            }, new Box(2000, -1, 1), Options(name, 1000, batch: 150) with { BatchWidth = width, Noise = Noise.Seeded });
            return (widest, best.X);
        }

        var (narrow, wide) = (Solve(null), Solve(256));

        Assert.Equal((64, 256), (narrow.Widest, wide.Widest));
        Assert.Equal(narrow.X, wide.X);
    }

    private static OptimizerOptions Options(string name, long budget, BatchSize batch = default) =>
        new() { Budget = budget, Method = name == "zscg" ? new Zscg { Batch = batch } : new ZoScgs { Batch = batch } };

    private static double Kink(ReadOnlySpan<double> x) =>
        Math.Abs(x[0] - Optimum[0]) + Math.Abs(x[1] - Optimum[1]) + Math.Abs(x[2] - Optimum[2]);

    private static double Bowl(ReadOnlySpan<double> x) => Math.Pow(Vec.Distance(x[..3], Optimum), 2);
}
