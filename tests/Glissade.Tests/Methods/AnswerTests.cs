namespace Glissade.Tests;

/// <summary>What a solution says has to be true, whichever method found it.</summary>
public class AnswerTests
{
    private static readonly Box Line = new(1, -1, 1);

    public static TheoryData<string> Methods => Trial.Methods;

    public static TheoryData<string> Defaults => ["auto", "trust-region", "adaptive", "bundle"];

    [Theory, MemberData(nameof(Defaults))]
    public void Budgets_of_1_2_7_and_101_are_kept_and_counted(string method)
    {
        var set = new Simplex(4, lower: 0.1);
        var cases =
            from budget in new[] { 1, 2, 7, 101 }
            from workers in new[] { 1, 8 }
            from noise in Enum.GetValues<Noise>()
            select Trial.Options(method, budget) with { Workers = workers, Noise = noise };

        foreach (var options in cases)
        {
            var calls = 0;
            double Objective(ReadOnlySpan<double> x, int seed)
            {
                Interlocked.Increment(ref calls);
                return Trial.Exact([.. x], seed) + (options.Noise is Noise.Auto or Noise.None ? 0 : seed % 5);
            }

            var best = Optimizer.Minimize(Objective, set, options);

            Assert.InRange(calls, 1, options.Budget);
            Assert.Equal(calls, best.Evaluations);
            Assert.True(set.Contains(best.X, 1e-12) && double.IsFinite(best.Value));
        }
    }

    [Theory, MemberData(nameof(Defaults))]
    public void The_answer_is_the_same_bit_for_bit_on_1_2_and_7_workers_with_delays(string method)
    {
        foreach (var objective in new[] { Trial.Exact, Trial.Noisy })
        {
            Solution Solve(int workers) => Optimizer.Minimize(
                (x, seed) =>
                {
                    Thread.SpinWait(Random.Shared.Next(2000));
                    return objective([.. x], seed);
                },
                new Box(4, 0, 1), Trial.Options(method, budget: 300) with { Seed = 0, Workers = workers });

            var alone = Solve(1);

            Trial.Same(alone, Solve(2));
            Trial.Same(alone, Solve(7));
        }
    }

    [Fact]
    public void Two_standard_errors_cover_the_true_value_for_about_95_of_100_seeds()
    {
        const int Runs = 400;
        var scores = Enumerable.Range(0, Runs).Select(seed =>
        {
            var noise = new Random(seed);
            var best = Optimizer.Minimize(
                x => 5 + x[0] * x[0] + noise.Gaussian(), Line,
                new() { Budget = 2000, Seed = seed, Method = new Adaptive() });
            return (best.Value - (5 + best.X[0] * best.X[0])) / best.StandardError!.Value;
        }).ToList();

        // Student's t with 39 degrees of freedom gives 94.7%. Both ranges are three standard deviations each way.
        Assert.InRange(scores.Count(score => Math.Abs(score) <= 2) / (double)Runs, 0.913, 0.981);
        Assert.InRange(scores.Average(), -0.155, 0.155);
    }

    [Fact]
    public void The_improvement_under_noise_is_measured_in_shared_scenarios()
    {
        var best = Optimizer.Minimize(
            (x, seed) => Math.Abs(x[0] - 0.5) + seed % 1000, Line, new() { Budget = 1000, Start = [-1] });

        Assert.Equal(1.5 - Math.Abs(best.X[0] - 0.5), best.Improvement!.Value, 1e-9);
        Assert.InRange(best.ImprovementError!.Value, 0, 1e-9);
        Assert.InRange(best.StandardError!.Value, 30, 100);
    }

    [Theory, MemberData(nameof(Methods))]
    public void An_exact_run_that_starts_at_the_optimum_answers_with_it(string method)
    {
        var best = Optimizer.Minimize(x => x[0] * x[0], Line, Trial.Options(method, budget: 20) with { Start = [0] });

        Assert.Equal((0, 0, null), (best.X[0], best.Value, best.StandardError));
    }

    [Theory, MemberData(nameof(Methods))]
    public void An_exact_run_answers_with_the_best_value_it_saw_in_the_users_sign(string method)
    {
        foreach (var budget in new[] { 10, 45, 500 })
        {
            List<double> values = [];
            var best = Optimizer.Minimize(
                x =>
                {
                    values.Add(-Trial.Exact([.. x], 0));
                    return values[^1];
                },
                new Box(4, 0, 1), Trial.Options(method, budget) with { Goal = Goal.Maximize });

            Assert.Equal(values.Max(), best.Value);
            Assert.Equal(-Trial.Exact(best.X, 0), best.Value);
        }
    }

    [Theory]
    [InlineData(1e9, 1, 0, 1)]
    [InlineData(0, 1e-9, 0, 1)]
    [InlineData(0, 1e100, 0, 1)]
    [InlineData(0, 1, 1e4, 1)]
    [InlineData(0, 1, 0, 1e-8)]
    [InlineData(-3e12, 1e9, 5e9, 1e8)]
    public void The_scale_and_offset_of_f_and_x_make_little_difference(
        double offset, double scale, double origin, double unit)
    {
        double[] target = [0.2, 0.9, 0.55];
        var set = new Box(3, origin, origin + unit);
        double Distance(ReadOnlySpan<double> x) =>
            x.ToArray().Zip(target, (a, b) => Math.Abs((a - origin) / unit - b)).Sum();

        foreach (var method in new Method[] { new Auto(), new Bundle(), new Adaptive() })
        {
            Seeds.All(0, 1e-3, seed => Distance(Optimizer.Minimize(
                x => offset + scale * Distance(x), set, new() { Budget = 3000, Method = method, Seed = seed }).X),
                    count: 5);
        }
    }

    [Fact]
    public void The_callers_start_is_neither_changed_nor_read_again()
    {
        double[] start = [0.9, 0.1, 0.9, 0.1];
        var options = new OptimizerOptions { Budget = 200, Start = start };
        var untouched = Trial.Drive(new Search(new Box(4, 0, 1), options), Trial.Exact);
        Assert.Equal([0.9, 0.1, 0.9, 0.1], start);

        var search = new Search(new Box(4, 0, 1), options);
        Array.Fill(start, 0.5);

        Trial.Same(untouched, Trial.Drive(search, Trial.Exact));
    }
}
