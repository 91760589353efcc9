using Glissade.Numerics;

namespace Glissade.Tests;

public class AutoTests
{
    [Theory]
    [InlineData(Noise.None, 5, 500, "bundle", "exact")]
    [InlineData(Noise.None, 50, 200, "adaptive", "too few whole gradients")]
    [InlineData(Noise.None, 1001, 7000, "adaptive", "too many variables")]
    [InlineData(Noise.Seeded, 5, 500, "adaptive", "repeats with its seed")]
    [InlineData(Noise.Independent, 5, 500, "adaptive", "noise of its own")]
    public void It_finds_the_noise_and_says_what_it_chose_and_why(
        Noise noise, int d, int budget, string method, string reason)
    {
        var random = new Random(0);

        // At the start, which is zero, every scenario gives the same value.
        var best = Optimizer.Minimize(
            (x, seed) => Math.Abs(x[0] - 0.5) + Vec.Norm1(x) * noise switch
            {
                Noise.Seeded => seed % 1000 / 1e4,
                Noise.Independent => random.NextDouble() / 10,
                _ => 0,
            },
            new Box(d, -1, 1), new() { Budget = budget });

        Assert.Equal((noise, method), (best.Noise, best.Method));
        Assert.Matches($"^auto chose {method}: .*{reason}", Assert.Single(best.Notes));
    }

    [Theory]
    [InlineData("bowl")]
    [InlineData("kinks")]
    public void Faint_noise_goes_to_the_bundle_and_the_value_is_still_measured_afresh(string name)
    {
        var (known, random) = (Known.Draw(name), new Random(0));
        var sigma = 1e-10 * known.StartError;

        var best = (known with { Objective = x => known.Objective(x) + sigma * random.Gaussian() })
            .Minimize(new() { Budget = 2000 });

        Assert.Equal((Noise.Independent, "bundle", null), (best.Noise, best.Method, best.Gap));
        Assert.InRange(known.ErrorAt(best.X), 0, 1e-6);
        Assert.InRange(best.StandardError!.Value, 0.1 * sigma, 0.25 * sigma);
    }

    [Theory]
    [InlineData(Noise.Seeded)]
    [InlineData(Noise.Independent)]
    public void Noise_in_only_a_part_of_the_set_is_noticed_on_getting_there(Noise noise)
    {
        // Demand is uniform on [0.5, 1], so up to that stock every day is the same. The best stock is 0.9.
        var fresh = new Random(0);
        double Day(ReadOnlySpan<double> stock, int seed) =>
            0.2 * stock[0] - Math.Min(stock[0], 0.5 + (noise == Noise.Seeded ? new(seed) : fresh).NextDouble() / 2);

        var best = Optimizer.Minimize(Day, new Box(1, 0, 1), new() { Budget = 20_000, Start = [0] });

        Assert.Equal((noise, "adaptive", null), (best.Noise, best.Method, best.Gap));
        Assert.Equal(0.9, best.X[0], 0.05);
        Assert.Equal(-0.56, best.Value, 3 * best.StandardError!.Value);
    }

    [Fact]
    public void It_chooses_again_when_the_budget_is_raised()
    {
        var known = Known.Draw("kinks");
        using var journal = new MemoryStream();

        var brief = known.Minimize(new() { Budget = 40, Journal = journal });
        var longer = known.Minimize(new() { Budget = 2000, Journal = journal });

        Assert.Equal(("adaptive", "bundle"), (brief.Method, longer.Method));
        Assert.InRange(known.ErrorAt(longer.X), 0, 1e-7);
    }

    [Theory]
    [InlineData("G4", 1e-2)]
    [InlineData("F4", 1e-3)]
    [InlineData("G7", 1e-4)]
    public void Values_printed_with_few_digits_are_ordinary(string format, double error)
    {
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        foreach (var name in new[] { "bowl", "kinks", "kinks on a face", "cone" })
        {
            var known = Known.Draw(name);
            double Printed(double[] x) => double.Parse(known.Objective(x).ToString(format, culture), culture);

            var best = (known with { Objective = Printed }).Minimize(new() { Budget = 2000 });

            Assert.Equal(Noise.None, best.Noise);
            Assert.InRange(known.ErrorAt(best.X), -1e-12, error);
        }
    }

    [Fact]
    public void The_jitter_of_an_inner_solver_is_not_taken_for_a_slope()
    {
        var known = Known.Draw("kinks");
        var jittery = known with { Objective = x => known.Objective(x) + 1e-5 * Math.Sin(1e12 * Vec.Norm(x)) };

        Assert.InRange(known.ErrorAt(jittery.Minimize(new() { Budget = 2000 }).X), 0, 1e-3);
    }

    [Fact]
    public void It_looks_beyond_a_plateau_and_says_so_when_there_is_nothing_else()
    {
        var beyond = Optimizer.Minimize(
            x => Math.Min(0.3 - Math.Abs(x[0]), 0), new Box(2, -1, 1), new() { Budget = 500 });
        var flat = Optimizer.Minimize(_ => 0, new Box(2, -1, 1), new() { Budget = 100_000 });

        Assert.Equal(-0.7, beyond.Value, 1e-6);
        Assert.Equal(StopReason.Converged, flat.Stop);
        Assert.InRange(flat.Evaluations, 1, 200);
        Assert.Contains("The objective showed no slope at any point that was tried.", flat.Notes);
    }
}
