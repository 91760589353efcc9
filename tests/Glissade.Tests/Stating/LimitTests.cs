using Glissade.Numerics;

namespace Glissade.Tests.Stating;

public sealed class LimitTests
{
    public static TheoryData<string> Methods => Model.Methods;

    public static TheoryData<string> Classics => [.. Designs.All.Keys];

    [Theory]
    [MemberData(nameof(Classics))]
    public void Reaches_the_published_optimum_of_a_classic_design(string name)
    {
        var (model, optimum) = Designs.All[name];
        for (var seed = 0; seed < 3; seed++)
        {
            var best = model.With(seed: seed).Solve();

            Assert.True(best.Feasible);
            Assert.Equal(optimum, best.Value, 1e-3 * Math.Abs(optimum));
            Assert.Equal(model.Results(best.X), best.Outputs.Select(output => output.Value).Prepend(best.Value));
            Assert.Null(best.Gap);
        }
    }

    [Fact]
    public void Says_which_limits_bind()
    {
        var best = Designs.All["Rosen-Suzuki"].Model.With().Solve();

        // At (0, 1, 2, −1) the second constraint has a slack of 1.
        Assert.Equal([true, false, true], best.Outputs.Select(output => output.IsBinding));
    }

    [Theory]
    [InlineData("auto", 1e-4)]
    [InlineData("adaptive", 2e-2)]
    public void Meets_a_limit_with_hundreds_of_variables(string method, double share)
    {
        var (model, optimum) = Reciprocals(200, budget: 10_000);

        var runs = Seeds.Sample(seed => model.With(method, seed: seed).Solve(), count: 9);

        Assert.All(runs, best => Assert.True(best.Outputs[0].Value <= 1));
        Assert.All(runs, best => Assert.InRange(best.Value, optimum, (1 + 10 * share) * optimum));
        Assert.InRange(Statistics.Median(runs.Select(best => best.Value)), optimum, (1 + share) * optimum);
    }

    [Theory]
    [InlineData(1e-9, 1e9)]
    [InlineData(1e9, 1e-9)]
    public void The_units_of_the_value_and_of_an_output_do_not_matter(double valueUnit, double outputUnit)
    {
        var (plain, optimum) = Reciprocals(4, budget: 1500);
        var model = plain with
        {
            Results = x => [-valueUnit * plain.Results(x)[0], -outputUnit * plain.Results(x)[1]],
            Options = plain.Options with { Goal = Goal.Maximize, Outputs = [new("load") { AtLeast = -outputUnit }] },
        };

        var best = model.Solve();

        Assert.True(best.Feasible);
        Assert.Equal(-optimum, best.Value / valueUnit, 1e-3 * optimum);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Limits_that_no_point_meets_give_the_nearest_and_say_so(string method)
    {
        var options = new OptimizerOptions { Budget = 1500, Outputs = [new("distance") { AtMost = 1 }] };
        var model = new Model(new Box(2, 0, 1), x => [x.Sum(), 2 + x.Sum(v => Math.Pow(v - 0.7, 2))], options);

        var best = model.With(method).Solve();

        Assert.False(best.Feasible || best.Outputs[0].IsMet || best.Outputs[0].IsBinding);
        Assert.Equal(2, best.Outputs[0].Value, 1e-3);
    }

    [Theory]
    [InlineData(5, 2000, true)]
    [InlineData(5, 2000, false)]
    [InlineData(100, 20_000, true)]
    public void Under_noise_a_limit_is_on_the_mean_and_is_measured_afresh(int count, int budget, bool isSeeded)
    {
        const int Seeds = 20;
        const double Deviation = 0.05;
        var (exact, optimum) = Reciprocals(count, budget);
        var (covered, good) = (0, 0);
        for (var seed = 0; seed < Seeds; seed++)
        {
            // The value itself is exact, so only the output can show the noise.
            var best = (exact.With(seed: seed) with { Deviations = [0, Deviation], IsSeeded = isSeeded }).Solve();

            var (load, measured) = (exact.Results(best.X)[1], best.Outputs[0]);
            Assert.Equal(isSeeded ? Noise.Seeded : Noise.Independent, best.Noise);
            covered += Math.Abs(measured.Value - load) <= 2 * measured.StandardError ? 1 : 0;
            good += best.Feasible && load < 1 + Deviation / 2 && best.Value < 1.1 * optimum ? 1 : 0;
        }

        // Fewer than 16 of 20 intervals of 95% cover their mean less than once in 300 times.
        Assert.InRange(covered, 16, Seeds);
        Assert.InRange(good, 16, Seeds);
    }

    [Fact]
    public void A_call_without_a_limited_output_fails_and_another_output_is_only_reported()
    {
        var (calls, missing) = (0, 0);
        var best = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                outputs[1] = calls++;
                if (calls % 7 == 0)
                    missing++;
                else
                    outputs[0] = x[0] * x[1];
                return x[0] + x[1];
            },
            new Box(2, 0, 4),
            new() { Budget = 1000, Outputs = [new("area") { AtLeast = 1 }, new("count"), new("never")] });

        Assert.Equal((missing, "the output 'area' was missing or not finite"), (best.Failures, best.LastFailure));
        Assert.Equal((Noise.None, true, double.NaN), (best.Noise, best.Feasible, best.Outputs[2].Value));
        Assert.Equal(2, best.Value, 1e-3);
    }

    [Fact]
    public async Task Threads_and_tasks_give_the_answer_of_one_worker()
    {
        var model = Designs.All["cantilever"].Model.With();
        var options = model.Options with { Budget = 300, Workers = 3 };
        double Call(ReadOnlySpan<double> x, Span<double> outputs)
        {
            var results = model.Results([.. x]);
            outputs[0] = results[1];
            return results[0];
        }

        var alone = (model with { Options = options }).Solve();

        Trial.Same(alone, Optimizer.MinimizeWithOutputs((x, _, outputs) => Call(x, outputs), model.Set, options));
        Trial.Same(alone, await Optimizer.MinimizeWithOutputsAsync(
            (x, _, outputs, token) => Task.Run(() => Call(x.Span, outputs.Span), token), model.Set, options));
    }

    /// <summary>Σ cᵢxᵢ with Σ 1/xᵢ ≤ n. By the Cauchy–Schwarz inequality the least is (Σ √cᵢ)² / n.</summary>
    private static (Model Model, double Optimum) Reciprocals(int n, int budget)
    {
        double[] costs = [.. Enumerable.Range(0, n).Select(i => 1 + 3.0 * i / n)];
        var model = new Model(
            new Box(n, 0.1, 5), x => [x.Zip(costs, (v, cost) => v * cost).Sum(), x.Average(v => 1 / v)],
            new() { Budget = budget, Outputs = [new("load") { AtMost = 1 }] });
        return (model, Math.Pow(costs.Sum(Math.Sqrt), 2) / n);
    }
}
