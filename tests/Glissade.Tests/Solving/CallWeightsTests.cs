using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Tests.Solving;

public sealed class CallWeightsTests
{
    [Fact]
    public void Pseudo_values_have_the_weighted_mean_and_leave_a_failure_alone()
    {
        var values = CallWeights.PseudoValues([1, 2, double.NaN, 10], [4, 1, 9, 1]);

        Assert.Equal(16.0 / 6, Moments.Of(values).Mean, tolerance: 1e-14);
        Assert.Equal(double.NaN, values[2]);
    }

    [Theory]
    [InlineData("trust-region", 3, 0, 200)]
    [InlineData("adaptive", 10, 0, 1500)]
    [InlineData("auto", 2, 1, 80)]
    public void Calls_that_state_their_errors_lead_to_a_better_answer(
        string method, int numbers, int choices, int budget)
    {
        var set = new Box(
            new double[numbers + choices], [.. Enumerable.Repeat(1.0, numbers), .. Enumerable.Repeat(2.0, choices)]);
        double Error(int seed, bool isStated)
        {
            var options = Trial.Options(method, budget) with
            {
                Seed = seed,
                ChoiceVariables = [.. Enumerable.Range(numbers, choices)],
                Start = [.. Enumerable.Repeat(0.9, numbers), .. Enumerable.Repeat(2.0, choices)],
            };
            return Bowl(Optimizer.MinimizeReadings(Uneven(new(seed), isStated), set, options).X) - 0.3 * 0.3 * choices;
        }

        var ratio = Statistics.Median(Seeds.Sample(seed => Error(seed, isStated: true), count: 15))
            / Statistics.Median(Seeds.Sample(seed => Error(seed, isStated: false), count: 15));

        Assert.InRange(ratio, 0, 0.5);
    }

    [Theory]
    [InlineData("uneven")]
    [InlineData("skewed")]
    [InlineData("rare losses")]
    public void Intervals_hold_even_if_a_call_estimates_its_error_from_its_own_sample(string noise)
    {
        var covered = Seeds.Sample(count: 60, run: seed =>
        {
            var random = new Random(seed);
            double Excess() => noise == "skewed" ? -Math.Log(1 - random.NextDouble()) - 1
                : (random.Next(20) == 0 ? 19 : -1) + random.NextDouble() - 0.5;
            Reading Sampled(ReadOnlySpan<double> x, int _, Span<double> outputs) =>
                Moments.Of(Seeds.Sample(_ => Excess(), count: 12)) is var sample
                    ? new(Bowl(x) + sample.Mean, sample.StandardError)
                    : default;
            var best = Optimizer.MinimizeReadings(
                noise == "uneven" ? Uneven(random, isStated: true) : Sampled, new Box(2, 0, 1),
                Trial.Options("adaptive", 800) with { Seed = seed, Noise = Noise.Independent });
            return best.Interval is var (low, high) && low <= Bowl(best.X) && Bowl(best.X) <= high;
        });

        // If 95% hold, fewer than 52 of 60 do about once in 350 times.
        Assert.InRange(covered.Count(holds => holds), 52, 60);
    }

    [Theory]
    [InlineData("zo-scgs", "zo-scgs follows its paper")]
    [InlineData("auto", "their values repeat exactly")]
    public void A_run_that_cannot_use_them_says_so(string method, string reason)
    {
        var best =
            Optimizer.MinimizeReadings((x, _, _) => new(Bowl(x), 0.1), new Box(2, 0, 1), Trial.Options(method, 60));

        Assert.Contains($"Calls were not weighted by their standard errors: {reason}.", best.Notes);
    }

    private static double Bowl(ReadOnlySpan<double> x) => x.ToArray().Sum(entry => (entry - 0.3) * (entry - 0.3));

    /// <summary>Half of its calls are fifty times as noisy as the others.</summary>
    private static ReadingObjective Uneven(Random random, bool isStated) => (x, _, _) =>
    {
        var error = random.Next(2) == 0 ? 0.02 : 1;
        return new(Bowl(x) + error * Math.Sqrt(12) * (random.NextDouble() - 0.5), isStated ? error : null);
    };
}
