namespace Glissade.Tests;

public class ZoScgsTests
{
    // f = (x − 0.3)² on [0, 1] from 1, with L = 2. Iteration 1: ζ = 3/4, η = 2, g = 1.4, y = 0.3, x = 0.475.
    // Iteration 2: ζ = 3/5, η = 1.6, z = 0.37, g = 0.14. The exact step gives y = 0.2125 and x = 0.3175; the printed
    // loop sees a gap of 0.042, under β = 1/6, and leaves y alone, so that x = 0.37.
    [Theory]
    [InlineData(false, 0.3175)]
    [InlineData(true, 0.37)]
    public void Two_iterations_match_those_worked_out_on_paper(bool printed, double second)
    {
        var steps = History.Of(x => (x[0] - 0.3) * (x[0] - 0.3), new Box(1, 0, 1), new()
        {
            Budget = 6,
            Start = [1],
            DefinedOutside = true,
            Method = new ZoScgs { Smoothness = 2, Batch = 1, Smoothing = 0.1, PrintedInnerLoop = printed },
        });

        Assert.Equal([0.475, second], steps.Select(step => step.X[0]), (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Fact]
    public void An_iteration_of_theorem_1_matches_a_step_worked_out_from_its_calls()
    {
        const double Epsilon = 0.6, M = 2, Gamma = Epsilon / (2 * M);
        double[] start = [0.9, -0.2, 0.4];
        List<(double[] X, double Value)> calls = [];

        var steps = History.Of(x =>
        {
            calls.Add((x.ToArray(), Math.Abs(x[0] - 0.8) + Math.Abs(x[1]) - x[2]));
            return calls[^1].Value;
        }, new Box(3, -1, 1), new()
        {
            Budget = 12,
            Start = start,
            DefinedOutside = true,
            Method = new ZoScgs { Epsilon = Epsilon, Lipschitz = M, Batch = 5 },
        });

        var g = new double[3];
        foreach (var pair in calls[1..11].Chunk(2))
        {
            var e = pair[0].X.Zip(start, (probe, z) => (probe - z) / Gamma).ToArray();
            Assert.Equal(1, e.Sum(v => v * v), 1e-12);
            for (var i = 0; i < 3; i++)
            {
                Assert.Equal(start[i] - Gamma * e[i], pair[1].X[i], 1e-12);
                g[i] += 3 / (2 * Gamma) * (pair[0].Value - pair[1].Value) * e[i] / 5;
            }
        }
        var eta = 8 * Math.Sqrt(3) * M * M / (Epsilon * 4);
        for (var i = 0; i < 3; i++)
            Assert.Equal(0.25 * start[i] + 0.75 * Math.Clamp(start[i] - g[i] / eta, -1, 1), steps[0].X[i], 1e-12);
    }

    // On the simplex with d = 10, D² is 2 for p = 2 and 4 for p = 1, and min{q, ln d} is 2 and 2.3026.
    [Theory]
    [InlineData(2, null, null, new[] { 4, 7, 12 })] // 2 (k + 3)³ 0.7² / (3² · 2)
    [InlineData(1, null, null, new[] { 1, 1, 1, 2 })] // 2.3026 / 10 · (k + 3)³ 0.7² / (3² · 4)
    [InlineData(1, null, 0.5, new[] { 8, 15, 25 })] // 2.3026 / 10 · (k + 3)³ 0.7² / (0.5² · 4)
    [InlineData(2, 7.0, null, new[] { 118, 230, 397 })] // 2 · 10 · 3² (k + 3)³ / (7² · 2)
    [InlineData(1, 7.0, null, new[] { 7, 14, 23 })] // 2.3026 · 3² (k + 3)³ / (7² · 4)
    public void Theoretical_batches_are_the_papers(int norm, double? smoothness, double? m, int[] batches)
    {
        var steps = History.Of(x => x[0], new Simplex(10), new()
        {
            Budget = 2 * batches.Sum() + 2,
            DefinedOutside = true,
            Method = new ZoScgs { Epsilon = 0.7, Lipschitz = 3, LipschitzL1 = m, Smoothness = smoothness, Norm = norm },
        });

        Assert.Equal(batches.Select(batch => 2L * batch), steps.Calls);
    }

    [Fact]
    public void The_forecast_counts_the_smoothing_error_and_is_what_a_run_then_takes()
    {
        // 30 √d M M₂ D² / ε² = 30 · 2 · 4 / 0.25 = 960, and 31 · 32 is the first product of neighbours to reach it.
        var (method, set) = (new ZoScgs { Epsilon = 0.5, Lipschitz = 1 }, new L2Ball(4, radius: 1));
        var calls = Enumerable.Range(1, 30).Sum(k => 2 * (long)Math.Ceiling(Math.Log(4) * Math.Pow(k + 3, 3) / 16));

        var best = Optimizer.Minimize(x => x[0], set, new() { Budget = 200_000, Noise = Noise.None, Method = method });

        Assert.Equal(new Forecast(30, calls), method.Forecast(set));
        Assert.Equal((30, StopReason.Converged), (best.Iterations, best.Stop));
        Assert.InRange(best.Evaluations, calls + 1, calls + 2);
    }

    [Fact]
    public void The_forecast_covers_smooth_problems_fixed_batches_one_variable_and_absurd_accuracies()
    {
        var (line, ball) = (new Box(1, 0, 1), new L2Ball(4, radius: 1));

        // 7.5 L D² / ε = 1500 ≤ 39 · 40.
        Assert.Equal(
            new(38, 760), new ZoScgs { Smoothness = 5, Epsilon = 0.1, Lipschitz = 1, Batch = 10 }.Forecast(ball));
        // ln 1 = 0, so every batch is 1; and 30 / ε² = 3000 ≤ 55 · 56.
        Assert.Equal(new(54, 108), new ZoScgs { Epsilon = 0.1, Lipschitz = 1 }.Forecast(line));
        // The sum is ln 4 · N⁴ ε² / (4 D²) pairs for a large N, with N² = 240 / ε².
        Assert.Equal(
            1, new ZoScgs { Epsilon = 1e-6, Lipschitz = 1 }.Forecast(ball).Calls / (7200e12 * Math.Log(4)), 1e-5);
        Assert.Equal(long.MaxValue, new ZoScgs { Epsilon = 1e-30, Lipschitz = 1 }.Forecast(ball).Calls);
        Assert.Throws<ArgumentException>("Epsilon", () => new ZoScgs { Smoothness = 1 }.Forecast(ball));
    }

    [Theory]
    [InlineData(2, false, true)]
    [InlineData(2, true, true)]
    [InlineData(1, false, true)]
    [InlineData(2, false, false)]
    public void Theorem_1_reaches_its_accuracy_on_a_non_smooth_stochastic_problem(int norm, bool attacked, bool outside)
    {
        // f(x, ξ) = ‖x − x*‖₁ / 2 ± xⱼ / 4 on the simplex with d = 4: M₂ = 1.25, M = 0.75 for p = 1, and f* = 0.
        const double Epsilon = 0.15, M2 = 1.25;
        double[] optimum = [0, 0.2, 0.3, 0.5];
        double Error(double[] x) => x.Zip(optimum, (a, b) => Math.Abs(a - b)).Sum() / 2;

        // Δ = ε² / √d, in waves as short as the smoothing lets through.
        var (delta, width) = (attacked ? Epsilon * Epsilon / 2 : 0, Epsilon / (2 * M2) / 2);
        double Objective(ReadOnlySpan<double> x, int seed) =>
            (Math.Abs(x[0]) + Math.Abs(x[1] - 0.2) + Math.Abs(x[2] - 0.3) + Math.Abs(x[3] - 0.5)) / 2
            + (seed % 2 - 0.5) / 2 * x[seed / 2 % 4] + delta * Math.Sin(x[0] / width);

        var runs = Enumerable.Range(0, 3).Select(seed => Optimizer.Minimize(Objective, new Simplex(4), new()
        {
            Budget = long.MaxValue,
            Seed = seed,
            Start = [1, 0, 0, 0],
            Noise = Noise.Seeded,
            DefinedOutside = outside,
            Method = new ZoScgs
            {
                Epsilon = Epsilon,
                Lipschitz = M2,
                LipschitzL1 = 0.75,
                Norm = norm,
                PrintedInnerLoop = outside,
            },
        })).ToList();

        Assert.All(runs, run => Assert.Equal(StopReason.Converged, run.Stop));
        Assert.InRange(runs.Average(run => Error(run.X)), 0, Epsilon);
    }

    [Fact]
    public void A_missing_lipschitz_constant_is_estimated_inside_the_budget_and_named()
    {
        // In one dimension every sample is the slope itself.
        var best = Optimizer.Minimize(x => -42 * x[0], new Box(1, 0, 1), new() { Budget = 400, Method = new ZoScgs() });

        Assert.Contains(best.Notes, note => note.Contains("estimated 42 ", StringComparison.Ordinal));
        Assert.InRange(best.Evaluations, 1, 400);
        Assert.Equal(1, best.X[0], 1e-3);
    }

    [Fact]
    public void A_setting_out_of_range_is_refused_by_name()
    {
        foreach (var bad in new[] { 0, -1, double.NaN, double.PositiveInfinity })
        {
            Assert.Throws<ArgumentException>("Smoothness", new ZoScgs { Smoothness = bad }.Validate);
            Assert.Throws<ArgumentException>("Epsilon", new ZoScgs { Epsilon = bad }.Validate);
            Assert.Throws<ArgumentException>("Lipschitz", new ZoScgs { Lipschitz = bad }.Validate);
            Assert.Throws<ArgumentException>("LipschitzL1", new ZoScgs { LipschitzL1 = bad }.Validate);
            Assert.Throws<ArgumentException>("Smoothing", new ZoScgs { Smoothing = bad }.Validate);
            Assert.Throws<ArgumentException>("Smoothing", new Zscg { Smoothing = bad }.Validate);
        }
        Assert.Throws<ArgumentException>("Batch", new ZoScgs { Batch = 0 }.Validate);
        Assert.Throws<ArgumentException>("Batch", new Zscg { Batch = -1 }.Validate);
        Assert.Throws<ArgumentException>("Norm", new ZoScgs { Norm = 3 }.Validate);
        Assert.Throws<ArgumentException>("Estimator", new Zscg { Estimator = (Estimator)9 }.Validate);
    }
}
