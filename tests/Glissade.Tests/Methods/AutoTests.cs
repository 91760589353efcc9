using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

public class AutoTests
{
    [Theory]
    [InlineData(Noise.None, 5, 30, "trust-region", "exact and has few variables")]
    [InlineData(Noise.None, 20, 2000, "bundle", "enough gradients")]
    [InlineData(Noise.None, 50, 200, "adaptive", "too few whole gradients")]
    [InlineData(Noise.None, 1001, 7000, "adaptive", "too many variables")]
    [InlineData(Noise.Seeded, 5, 200, "trust-region", "noisy and has few variables")]
    [InlineData(Noise.Independent, 5, 200, "trust-region", "noisy and has few variables")]
    [InlineData(Noise.Seeded, 40, 500, "adaptive", "noisy and has many variables")]
    [InlineData(Noise.Independent, 40, 500, "adaptive", "noisy and has many variables")]
    public void It_finds_the_noise_and_says_what_it_chose_and_why(
        Noise noise, int d, int budget, string method, string reason)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);

            // At the start, which is zero, every scenario gives the same value.
            var best = Optimizer.Minimize(
                (x, day) => Math.Pow(x[0] - 0.5, 2) + Vec.Norm1(x) * noise switch
                {
                    Noise.Seeded => day % 1000 / 1e4,
                    Noise.Independent => random.NextDouble() / 10,
                    _ => 0,
                },
                new Box(d, -1, 1), new() { Budget = budget, Seed = seed });

            Assert.Equal((noise, method), (best.Noise, best.Method));
            Assert.Matches($"^auto chose {method}: .*{reason}", best.Notes[0]);
        }
    }

    [Fact]
    public void One_repeated_call_is_all_that_an_exact_run_spends_on_the_noise()
    {
        List<string> points = [];

        Optimizer.Minimize(
            x =>
            {
                points.Add(string.Join(' ', x.ToArray()));
                return Trial.Exact([.. x], 0);
            },
            new Box(4, 0, 1), new() { Budget = 25 });

        Assert.Equal((25, 24), (points.Count, points.Distinct().Count()));
    }

    [Theory]
    [InlineData("bowl", "auto")]
    [InlineData("kinks", "auto")]
    [InlineData("bowl", "bundle")]
    [InlineData("kinks", "bundle")]
    public void Faint_noise_costs_little_accuracy_and_the_value_is_still_measured_afresh(string name, string method) =>
        Seeds.All(0, 1e-6, seed =>
        {
            var known = Known.Draw(name, seed);

            var best = known.WithNoise(1e-10, seed).Minimize(Trial.Options(method, 2000) with { Seed = seed });

            Assert.Equal((Noise.Independent, null), (best.Noise, best.Gap));
            Assert.NotEqual("adaptive", best.Method);
            Assert.InRange(best.StandardError!.Value / known.StartError, 0.1e-10, 0.25e-10);
            return known.ErrorAt(best.X);
        }, count: 5);

    [Theory]
    [InlineData(Noise.Seeded)]
    [InlineData(Noise.Independent)]
    public void Noise_in_only_a_part_of_the_set_is_noticed_on_getting_there(Noise noise) => Seeds.Most(0.05, seed =>
    {
        // Demand is uniform on [0.5, 1], so up to that stock every day is the same. The best stock is 0.9.
        var (fresh, history) = (new Random(seed), new History());
        double Day(ReadOnlySpan<double> stock, int day) => 0.2 * stock[0]
            - Math.Min(stock[0], 0.5 + (noise == Noise.Seeded ? new RandomKey(day).Uniform : fresh.NextDouble()) / 2);

        var best = Optimizer.Minimize(
            Day, new Box(1, 0, 1), new() { Budget = 20_000, Start = [0], Seed = seed, Progress = history });

        Assert.Equal((noise, null), (best.Noise, best.Gap));
        Assert.Equal(-0.56, best.Value, 4 * best.StandardError!.Value);
        Assert.All(history.SkipWhile(step => step.X[0] < 0.5), step => Assert.InRange(step.X[0], 0.3, 1));
        return Math.Abs(best.X[0] - 0.9);
    });

    [Fact]
    public void A_raised_budget_changes_the_method_and_goes_on_from_the_answer_so_far() => Seeds.All(0, 1e-7, seed =>
    {
        var target = new Random(seed).Vector(40, -1, 1);
        var known = new Known(new Box(40, -1, 1), x => Math.Pow(Vec.Distance(x, target), 2), 0);
        using var journal = new MemoryStream();
        var history = new History();

        var brief = known.Minimize(new() { Budget = 200, Journal = journal, Seed = seed });
        var longer = known.Minimize(new() { Budget = 2000, Journal = journal, Seed = seed, Progress = history });

        Assert.Equal(("adaptive", "bundle"), (brief.Method, longer.Method));
        Assert.All(history, step => Assert.InRange(step.Value, 0, brief.Value));
        return known.ErrorAt(longer.X);
    }, count: 10);

    [Theory]
    [InlineData("G4", 1e-2)]
    [InlineData("F4", 1e-3)]
    [InlineData("G7", 1e-4)]
    public void Values_printed_with_few_digits_are_ordinary(string format, double error)
    {
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        string[] names = ["bowl", "kinks", "kinks on a face", "cone"];
        Seeds.All(-1e-12, error, seed =>
        {
            var known = Known.Draw(names[seed % 4], seed);
            double Printed(double[] x) => double.Parse(known.Objective(x).ToString(format, culture), culture);

            var best = (known with { Objective = Printed }).Minimize(new() { Budget = 2000, Seed = seed });

            Assert.Equal(Noise.None, best.Noise);
            return known.ErrorAt(best.X);
        }, count: 12);
    }

    [Fact]
    public void The_jitter_of_an_inner_solver_is_not_taken_for_a_slope() => Seeds.All(0, 1e-3, seed =>
    {
        var known = Known.Draw("kinks", seed);
        var jittery = known with { Objective = x => known.Objective(x) + 1e-5 * Math.Sin(1e12 * Vec.Norm(x)) };
        return known.ErrorAt(jittery.Minimize(new() { Budget = 2000, Seed = seed }).X);
    }, count: 10);

    [Fact]
    public void It_looks_beyond_a_plateau() => Seeds.All(-0.7, -0.7 + 1e-6, seed => Optimizer.Minimize(
        x => Math.Min(0.3 - Math.Abs(x[0]), 0), new Box(2, -1, 1), new() { Budget = 500, Seed = seed }).Value);
}
