using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

public class AdaptiveTests
{
    // Without maxquad: its slopes differ ten thousandfold, and the manual names that as a limit of this method.
    public static TheoryData<string> Problems => ["bowl", "kinks", "kinks on a face", "cone"];

    [Theory, MemberData(nameof(Problems))]
    public void It_nears_the_optimum_of_an_exact_objective(string name) => Seeds.All(-1e-12, 1e-2, seed =>
    {
        var known = Known.Draw(name, seed);
        return known.ErrorAt(known.Minimize(Options(10_000, seed)).X);
    }, count: 10);

    [Theory]
    [InlineData(null)]
    [InlineData(200)]
    public void Scenarios_lead_it_to_the_optimum_of_their_mean(int? width)
    {
        // A newsvendor for each variable. With demand uniform on [0, 1], the best stock is its critical ratio.
        double[] ratios = [0.1, 0.3, 0.5, 0.7, 0.9];
        double Day(ReadOnlySpan<double> stock, int seed)
        {
            var loss = 0.0;
            for (var i = 0; i < ratios.Length; i++)
                loss += (1 - ratios[i]) * stock[i] - Math.Min(stock[i], new RandomKey(seed)[i].Uniform);
            return loss;
        }

        // The sample quantile of so many days has a standard error of about 0.01.
        Seeds.All(0, 0.04, seed =>
        {
            var best = Optimizer.Minimize(Day, new Box(5, 0, 1), Options(20_000, seed) with { BatchWidth = width });
            Assert.False(best.Says("jumps"));
            return Numbers.Peak(best.X.Plus(-1, ratios));
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slopes_that_are_infinite_on_the_bounds_do_not_throw_it_off(bool fromAVertex)
    {
        // By Cauchy and Schwarz, Σ wᵢ√xᵢ is at most ‖w‖ on the simplex.
        double[] weights = [.. Enumerable.Range(1, 20).Select(i => 1 + i / 4.0)];
        double Sales(ReadOnlySpan<double> x, Random? day) =>
            x.ToArray().Zip(weights, (share, w) => w * Math.Sqrt(share) * (1 + 0.2 * (day?.Gaussian() ?? 0))).Sum();
        double[] start = fromAVertex ? [1, .. new double[19]] : Numbers.Repeat(0.05, 20);
        var startError = Vec.Norm(weights) - Sales(start, day: null);

        Seeds.All(0, 0.02 * startError, seed =>
        {
            var options = Options(3000, seed) with { Goal = Goal.Maximize, Start = start };
            var best = Optimizer.Minimize((x, day) => Sales(x, new(day)), new Simplex(20), options);
            return Vec.Norm(weights) - Sales(best.X, day: null);
        }, count: 10);
    }

    [Theory, MemberData(nameof(Problems))]
    public void It_gets_below_the_noise_of_a_single_call(string name) => Seeds.All(0, 0.1, seed =>
    {
        var known = Known.Draw(name, seed);
        return known.ErrorAt(known.WithNoise(0.1, seed).Minimize(Options(20_000, seed)).X);
    }, count: 10);

    [Fact]
    public void Variables_on_their_bounds_do_not_hold_back_the_others_under_noise() => Seeds.All(0, 0.02, seed =>
    {
        // About half of the targets lie outside the box, whose nearest point is the optimum.
        var random = new Random(seed);
        var target = random.Vector(50, -0.5, 1.5);
        var nearest = Array.ConvertAll(target, each => Math.Clamp(each, 0, 1));
        double Error(ReadOnlySpan<double> x) =>
            Math.Pow(Vec.Distance(x, target), 2) - Math.Pow(Vec.Distance(nearest, target), 2);
        var atStart = Error(Numbers.Repeat(0.5, 50));

        var best = Optimizer.Minimize(
            x => Error(x) + 0.05 * atStart * random.Gaussian(), new Box(50, 0, 1), Options(10_000, seed));

        return Error(best.X) / atStart;
    });

    [Theory]
    [InlineData(50)]
    [InlineData(200)]
    public void It_notices_scenarios_that_jump_and_finds_the_optimum_of_their_mean(int d)
    {
        // Each product has 20 customers, who pay its price if that is below a uniform draw up to its top. Every slope
        // says "charge more", but the mean is best at half of the top, where it is a quarter of it.
        double[] tops = new Random(d).Vector(d, 4, 12), start = Numbers.Repeat(1, d);
        double Mean(double[] prices) => prices.Zip(tops, (price, top) => price * Math.Max(1 - price / top, 0)).Sum();
        double Takings(ReadOnlySpan<double> prices, int seed)
        {
            var (random, sum) = (new RandomKey(seed), 0.0);
            for (var i = 0; i < 20 * d; i++)
                sum += random[i].Uniform * tops[i % d] > prices[i % d] ? prices[i % d] / 20 : 0;
            return sum;
        }

        Seeds.All(0, 0.1, seed =>
        {
            var options = new OptimizerOptions { Budget = 50 * d, Seed = seed, Start = start, Goal = Goal.Maximize };
            var best = Optimizer.Minimize(Takings, new Box(d, 0, 12), options);
            Assert.True(best is { Method: "adaptive", Noise: Noise.Seeded } && best.Says("jumps"));
            return (tops.Sum() / 4 - Mean(best.X)) / (tops.Sum() / 4 - Mean(start));
        }, count: 600 / d);
    }

    [Theory]
    [InlineData("outliers", 1)]
    [InlineData("breakdown", 1)]
    [InlineData("none", 1e4)]
    public void Wild_values_and_loose_bounds_do_not_wreck_it(string fault, double upper) => Seeds.Most(0.1, seed =>
    {
        var random = new Random(seed);
        double[] target = random.Vector(50, 0.1, 0.6), start = Numbers.Repeat(0.3, 50);
        double Mean(ReadOnlySpan<double> x) =>
            fault == "breakdown" && x[0] > 0.7 ? 1e9 : Math.Pow(Vec.Distance(x, target), 2);

        var best = Optimizer.Minimize(
            x => Mean(x) + 0.02 * random.Gaussian() + (fault == "outliers" && random.Next(30) == 0 ? 100 : 0),
            new Box(50, 0, upper), Options(5000, seed) with { Start = start });

        Assert.InRange(Mean(best.X), 0, Mean(start));
        return Mean(best.X) / Mean(start);
    });

    [Fact]
    public void It_finds_a_sparse_point_with_fewer_calls_than_two_gradients()
    {
        var target = new double[2000];
        (target[7], target[1500], target[1999]) = (0.5, -0.3, 0.2);

        // At the start the value is 0.38.
        Seeds.All(0, 0.038, seed => Optimizer.Minimize(
            x => Math.Pow(Vec.Distance(x, target), 2), new L1Ball(2000, 1), Options(4000, seed)).Value, count: 10);
    }

    [Theory]
    [InlineData(Noise.Seeded)]
    [InlineData(Noise.Independent)]
    public void Its_batches_are_about_as_wide_as_was_asked(Noise noise)
    {
        var search = new Search(new Box(4, 0, 1), Options(10_000, seed: 0) with { BatchWidth = 100, Noise = noise });
        List<int> widths = [];

        for (; search.Ask() is { } batch;)
        {
            widths.Add(batch.Count);
            for (var i = 0; i < widths[^1]; i++)
                batch.Tell(i, Trial.Exact(batch.Point(i), 0) + batch.Seed(i) % 7);
        }

        Assert.InRange(widths.Order().ElementAt(widths.Count / 2), 80, 100);
    }

    private static OptimizerOptions Options(int budget, int seed) =>
        new() { Budget = budget, Seed = seed, Method = new Adaptive() };
}
