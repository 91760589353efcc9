using System.Globalization;
using Glissade.NoiseEstimation;
using Glissade.Numerics;
using Glissade.Solving;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

public class NoiseModelTests
{
    private static readonly Criterion NoLimits = new([]);

    [Theory]
    [InlineData(Noise.None, 0.1234567, 0.1234567, 0.1234567)]
    [InlineData(Noise.Seeded, 0.1234567, 0.7654321, 0.7654321)]
    [InlineData(Noise.Independent, 0.1234567, 0.7654321, 0.5)]
    public void A_new_seed_and_then_the_same_one_tell_the_kind(Noise kind, double first, double second, double third)
    {
        var noise = Heard((1, first), (2, second), (2, third));

        Assert.Equal(kind, noise.Evidence);
        Assert.InRange(noise.Doubt, 0, 1e-3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4)]
    public void Declaring_the_kind_of_noise_does_a_search_no_harm(int? width)
    {
        static double Bowl(ReadOnlySpan<double> x) => Math.Pow(x[0] - 0.4, 2) + 2 * Math.Pow(x[1] + 0.3, 2);
        double Error(Noise noise) => Statistics.Median(Seeds.Sample(count: 25, run: seed =>
        {
            var random = new Random(seed);
            var options = new OptimizerOptions { Budget = 100, Seed = seed, Noise = noise, BatchWidth = width };
            return Bowl(Optimizer.Minimize(x => Bowl(x) + 0.1 * random.Gaussian(), new Box(2, -1, 1), options).X);
        }));

        Assert.InRange(Error(Noise.Independent) / Error(Noise.Auto), 0, 2);
    }

    [Fact]
    public void Round_values_that_agree_prove_less() =>
        Assert.InRange(Heard((1, 1), (2, 1), (3, 1)).Doubt, 0.01, 1);

    [Fact]
    public void The_level_is_the_standard_deviation_and_one_outlier_hardly_moves_it()
    {
        double Level(int seed, double last)
        {
            var random = new Random(seed);
            return Heard(
                [.. Seeds.Sample(i => (i, 3 * random.Gaussian()), count: 100), (100, last * random.Gaussian())]).Level;
        }

        Assert.InRange(Seeds.Sample(seed => Math.Pow(Level(seed, 3), 2), count: 400).Average(), 8.5, 9.5);
        Assert.InRange(Seeds.Sample(seed => Level(seed, 1e9), count: 400).Average(), 3, 5);
    }

    [Theory]
    [InlineData("F3", 1e-3)]
    [InlineData("E5", 1e-3)]
    public void The_error_of_printed_values_is_half_their_last_digit(string format, double digit)
    {
        var (noise, culture) = (new NoiseModel(Noise.None, NoLimits), CultureInfo.InvariantCulture);

        noise.ObserveDigits(
            [.. new Random(0).Vector(8, 100, 999).Select(x => double.Parse(x.ToString(format, culture), culture))]);

        Assert.Equal(digit / 2, noise.Error, 1e-12);
    }

    [Fact]
    public void The_difference_table_measures_jitter_within_a_factor_of_three() => Seeds.Most(Math.Log(3), seed =>
    {
        var (context, random) =
            (new SolverContext(new Box(3, 0, 1), new() { Budget = 100, Seed = seed, Noise = Noise.None }),
                new Random(seed));
        var leg = new Leg(context, context.Start, StartValue: 1.5, Scale: [1, 1, 1], context.Random);

        foreach (var probes in new DifferenceTable(leg).Measure())
        {
            for (var i = 0; i < probes.Count; i++)
                probes.Values[i] = probes.Point(i, 3).Sum() + 1e-6 * random.Gaussian();
        }

        // The mean size of a third difference is 3.6σ, and the table takes half of it.
        return Math.Abs(Math.Log(context.Noise.Jitter / 1.8e-6));
    }, count: 100);

    [Fact]
    public void The_ledger_keeps_the_latest_calls_in_order_and_no_more()
    {
        var ledger =
            new Ledger(new(new Box(1, 0, 1)), NoLimits, new NoiseModel(Noise.None, NoLimits), new(Goal.Minimize));

        for (var i = 0; i < 10_000; i++)
            ledger.Add(new Call([i], Seed: 0, Value: i, Outputs: []));

        Assert.Equal(Enumerable.Range(10_000 - 4096, 4096), ledger.Calls.Select(call => (int)call.Value));
        Assert.Equal((null, 9000), (ledger.Find([0]), ledger.Find([9000])?.Value));
    }

    /// <summary>The model after some calls at one point.</summary>
    private static NoiseModel Heard(params (int Seed, double Value)[] calls)
    {
        var noise = new NoiseModel(Noise.Auto, NoLimits);
        var ledger = new Ledger(new(new Box(1, 0, 1)), NoLimits, noise, new(Goal.Minimize));
        foreach (var (seed, value) in calls)
            ledger.Add(new Call([0], seed, value, []));
        return noise;
    }
}
