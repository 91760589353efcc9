using Glissade.Numerics;

namespace Glissade.Tests;

public class AdaptiveTests
{
    // Without maxquad: its slopes differ ten thousandfold, and the manual names that as a limit of this method.
    public static TheoryData<string> Problems => ["bowl", "kinks", "kinks on a face", "cone"];

    [Theory, MemberData(nameof(Problems))]
    public void It_nears_the_optimum_of_an_exact_objective(string name)
    {
        var known = Known.Draw(name);

        var best = known.Minimize(new() { Budget = 10_000, Method = new Adaptive() });

        Assert.InRange(known.ErrorAt(best.X), -1e-12, 1e-2);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(200)]
    public void Scenarios_lead_it_to_the_optimum_of_their_mean(int? width)
    {
        // A newsvendor for each variable. With demand uniform on [0, 1], the best stock is its critical ratio.
        double[] ratios = [0.1, 0.3, 0.5, 0.7, 0.9];
        double Day(ReadOnlySpan<double> stock, int seed)
        {
            var (random, loss) = (new Random(seed), 0.0);
            for (var i = 0; i < ratios.Length; i++)
                loss += (1 - ratios[i]) * stock[i] - Math.Min(stock[i], random.NextDouble());
            return loss;
        }

        var best = Optimizer.Minimize(Day, new Box(5, 0, 1), new() { Budget = 20_000, BatchWidth = width });

        // The sample quantile of so many days has a standard error of about 0.01.
        Assert.Equal(ratios, best.X, (expected, actual) => Math.Abs(expected - actual) < 0.04);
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

        for (var seed = 0; seed < 5; seed++)
        {
            var best = Optimizer.Minimize(
                (x, day) => Sales(x, new(day)),
                new Simplex(20), new() { Budget = 3000, Goal = Goal.Maximize, Start = start, Seed = seed });

            Assert.InRange(Vec.Norm(weights) - Sales(best.X, day: null), 0, 0.02 * startError);
        }
    }

    [Theory, MemberData(nameof(Problems))]
    public void It_gets_below_the_noise_of_a_single_call(string name)
    {
        var (known, random) = (Known.Draw(name), new Random(0));
        var sigma = 0.1 * known.StartError;
        var noisy = known with { Objective = x => known.Objective(x) + sigma * random.Gaussian() };

        var best = noisy.Minimize(new() { Budget = 20_000 });

        Assert.InRange(known.Objective(best.X) - known.Optimum, 0, sigma);
    }

    [Fact]
    public void Wide_probes_do_not_leave_it_at_the_minimum_of_a_smoothed_objective()
    {
        // Nine times as steep on one side: averaged over a reach of h, each kink seems to be 0.8h further off.
        static double Lopsided(ReadOnlySpan<double> x) =>
            x.ToArray().Sum(each => Math.Max(9 * (0.2 - each), each - 0.2));
        var noise = new Random(0);

        var best = Optimizer.Minimize(
            x => Lopsided(x) + 0.02 * noise.Gaussian(),
            new Box(3, -1, 1), new() { Budget = 20_000, DefinedOutside = true });

        Assert.InRange(Lopsided(best.X), 0, 0.02);
    }

    [Fact]
    public void It_finds_a_sparse_point_with_fewer_calls_than_two_gradients()
    {
        var target = new double[2000];
        (target[7], target[1500], target[1999]) = (0.5, -0.3, 0.2);

        var best = Optimizer.Minimize(
            x => Math.Pow(Vec.Distance(x, target), 2), new L1Ball(2000, 1), new() { Budget = 4000 });

        // At the start the value is 0.38.
        Assert.InRange(best.Value, 0, 0.038);
    }

    [Theory]
    [InlineData(Noise.Seeded)]
    [InlineData(Noise.Independent)]
    public void Its_batches_are_about_as_wide_as_was_asked(Noise noise)
    {
        var search = new Search(new Box(4, 0, 1), new() { Budget = 10_000, BatchWidth = 100, Noise = noise });
        List<int> widths = [];

        for (; search.Ask() is { } batch;)
        {
            widths.Add(batch.Count);
            for (var i = 0; i < widths[^1]; i++)
                batch.Tell(i, Trial.Exact(batch.Point(i), 0) + batch.Seed(i) % 7);
        }

        Assert.InRange(widths.Order().ElementAt(widths.Count / 2), 80, 100);
    }
}
