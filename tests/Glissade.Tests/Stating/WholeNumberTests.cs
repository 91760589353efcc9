using Glissade.Numerics;
using Glissade.Sets;

namespace Glissade.Tests.Stating;

public sealed class WholeNumberTests
{
    private static readonly Dictionary<string, ConvexSet> Sets = new()
    {
        ["box"] = new Box([-2.5, 0, 0, 1], [4, 6.2, 6, 6]),
        ["simplex"] = new Simplex([0, 1, 0, 0], [6, 6, 3.5, 6], total: 11),
        ["at most"] = new Simplex(4, total: 6.5, atMost: true),
        ["product"] = new ProductSet(new Simplex(3, total: 6), new Box(1, -3, 3)),
        ["choose two"] = new Simplex(4, total: 2, upper: 1),
    };

    public static TheoryData<string> Methods => Model.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Matches_exhaustive_search_on_every_kind_of_set_with_and_without_a_limit(string method)
    {
        foreach (var (set, seed) in Sets.Values.SelectMany(set => Enumerable.Range(0, 6).Select(seed => (set, seed))))
        {
            var (results, points) = (RandomProblem(new Random(seed)), WholePoints(set));
            var cap = seed % 2 == 0 ? Statistics.Median(points.Select(x => results(x)[1])) : (double?)null;
            var options = new OptimizerOptions
            {
                Budget = 1000,
                IntegerVariables = Model.All(4),
                Outputs = [new("weight") { AtMost = cap }],
            };

            var best = new Model(set, results, options).With(method, seed).Solve();

            Assert.Equal(points.Select(results).Where(each => !(each[1] > cap)).Min(each => each[0]), best.Value);
            Assert.Equal(StopReason.Converged, best.Stop);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_exact_objective_is_never_called_twice_at_one_point(string method)
    {
        foreach (var (set, variables) in Sets.Values.SelectMany(set => new[] { (set, Model.All(4)), (set, [0, 1]) }))
        {
            var options = new OptimizerOptions { Budget = 600, IntegerVariables = variables, Noise = Noise.None };
            var model = new Model(set, x => RandomProblem(new(1))(x)[..1], options).With(method);

            model.Solve();

            Assert.Distinct(model.Calls.Select(x => string.Join(' ', x)));
        }
    }

    [Fact]
    public void A_set_of_two_points_ends_with_nearly_all_of_a_large_budget_left()
    {
        var options = new OptimizerOptions { Budget = 1_000_000, IntegerVariables = [0] };

        var best = new Model(new Box(1, 0, 1), x => [Math.Cos(1 + x[0])], options).Solve();

        Assert.Equal((1, StopReason.Converged), (best.X[0], best.Stop));
        // Up to 60 of the calls repeat the answer, to show that it is exact.
        Assert.InRange(best.Evaluations, 2, 10 + 60);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Shares_that_are_not_whole_make_up_the_total_of_those_that_are(string method)
    {
        double[] wanted = [2.4, 3.7, 1.5, 2.9];
        var options = new OptimizerOptions { Budget = 2000, IntegerVariables = [0, 1] };
        var model = new Model(new Simplex(4, total: 10.5), x => [Math.Pow(Vec.Distance(x, wanted), 2)], options);

        var best = model.With(method).Solve();

        // Rounding frees 0.1, which the other two share equally.
        Assert.Equal([2, 4, 1.55, 2.95], best.X, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void Finds_the_whole_optimum_in_a_vast_range_and_among_many_variables()
    {
        double[] wanted = [.. Enumerable.Range(1, 60).Select(i => Math.Round(Math.Pow(1.25, i)) + 0.3)];
        var options = new OptimizerOptions { Budget = 6000, IntegerVariables = Model.All(60) };

        var best = new Model(new Box(60, 0, 1e6), x => [Math.Pow(Vec.Distance(x, wanted), 2)], options).Solve();

        Assert.Equal(wanted.Select(Math.Floor), best.X);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Under_noise_finds_the_fewest_that_meet_a_limit(bool isSeeded)
    {
        // The best of 17 people leaves a wait of 2.13, and the best of 18 one of 2.
        var options = new OptimizerOptions
        {
            Budget = 1500,
            IntegerVariables = Model.All(3),
            Outputs = [new("wait") { AtMost = 2.08 }],
        };
        var model = new Model(new Box(3, 1, 20), x => [x.Sum(), 1 / x[0] + 4 / x[1] + 9 / x[2]], options)
        {
            Deviations = [0, 0.05],
            IsSeeded = isSeeded,
        };

        Solution[] runs = [.. Enumerable.Range(0, 20).Select(seed => model.With(seed: seed).Solve())];

        Assert.InRange(runs.Count(run => run is { Value: 18, Feasible: true, Outputs: [{ IsBinding: true }] }), 18, 20);
    }

    [Fact]
    public void Random_rounding_keeps_the_total_and_is_right_on_average()
    {
        const int Draws = 4000;
        var options = new OptimizerOptions { Budget = 1, IntegerVariables = Model.All(4) };
        var lattice = new Domain(new Simplex(4, total: 9), options).Lattice!;
        double[] point = [0.25, 3.5, 4.9, 0.35], mean = new double[4];
        for (var draw = 0; draw < Draws; draw++)
        {
            double[] whole = [.. point];
            lattice.RoundAtRandom(whole, new RandomKey(draw));
            Assert.Equal(9, whole.Sum());
            Vec.Move(mean, 1.0 / Draws, whole, mean);
        }

        // Four standard errors of a fair coin.
        Assert.Equal(point, mean, (a, b) => Math.Abs(a - b) < 2 / Math.Sqrt(Draws));
    }

    /// <summary>A convex quadratic that couples the variables, and a weight.</summary>
    private static Func<double[], double[]> RandomProblem(Random random)
    {
        double[] Draw(double most) => [.. Enumerable.Range(0, 4).Select(_ => most * random.NextDouble())];
        double[] center = Draw(5), coupling = Draw(1.5), weights = Draw(1);
        return x =>
        {
            double[] offset = [.. x.Zip(center, (a, b) => a - b)];
            return [Vec.Dot(offset, offset) + Math.Pow(Vec.Dot(coupling, offset), 2), Vec.Dot(weights, x)];
        };
    }

    private static double[][] WholePoints(ConvexSet set) =>
    [
        .. Enumerable.Range(0, 10_000)
            .Select(code => new double[] { code % 10 - 3, code / 10 % 10 - 3, code / 100 % 10 - 3, code / 1000 - 3 })
            .Where(x => set.Contains(x)),
    ];
}
