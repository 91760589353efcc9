using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>Problems that each need one feature to go on working beside another.</summary>
public sealed class InteractionTests
{
    private static readonly Box Design = new([1, 1e-6, 0, 0], [12, 1, 500, 10]);

    [Theory]
    [InlineData("limit")]
    [InlineData("whole")]
    [InlineData("wide")]
    public void The_best_of_four_valleys_is_found_beside(string feature) => Seeds.Most(1e-4, seed =>
    {
        // Styblinski and Tang's function, from the worst of its minima. The least is −39.166166 for each variable.
        static double Value(double[] x) => x[..2].Sum(each => (Pow(each, 4) - 16 * each * each + 5 * each) / 2);
        var plain = new Model(new Box(2, -5, 5), x => [Value(x)], new() { Budget = 1000, Start = [3, 3] });
        var model = feature switch
        {
            "limit" => new(
                plain.Set, x => [Value(x), x.Sum()], plain.Options with { Outputs = [new("sum") { AtMost = 100 }] }),
            "whole" => new(
                new Box(3, -5, 5), plain.Results, plain.Options with { Start = [3, 3, 0], IntegerVariables = [2] }),
            _ => plain with { Options = plain.Options with { BatchWidth = 4 } },
        };
        return Abs(model.With(seed: seed).Solve().Value + 2 * 39.166166);
    });

    [Fact]
    public void Another_part_of_what_a_limit_allows_is_found() => Seeds.Most(1e-3, seed =>
    {
        // The limit leaves two discs of radius 1, about (2, 0) and (−2, 0). The start is in the first.
        var model = new Model(
            new Box(2, -4, 4), x => [x[0], Pow(Abs(x[0]) - 2, 2) + x[1] * x[1] - 1],
            new() { Budget = 600, Start = [2, 0], Outputs = Model.AtMostZero(1) });
        var best = model.With(seed: seed).Solve();
        Assert.True(best.Feasible);
        return best.Value + 3;
    });

    [Theory]
    [InlineData("plain")]
    [InlineData("wide")]
    [InlineData("limit")]
    [InlineData("whole")]
    public void A_rare_loss_is_weighed_beside(string feature)
    {
        // The mean x·x + 24e^(−1.5(x₁ + x₂)) is least at (0.9725, 0.9725), where it is 3.189. It is 8.06 at the start,
        // and 24 where most calls are best.
        var options = new OptimizerOptions
        {
            Budget = 6000,
            Start = feature == "whole" ? [2, 2, 1] : [2, 2],
            BatchWidth = feature == "wide" ? 2 : null,
            IntegerVariables = feature == "whole" ? [2] : [],
            Outputs = feature == "limit" ? [new("sum") { AtMost = 100 }] : [],
        };
        static double Chance(double[] x) => 0.4 * Exp(-1.5 * (x[0] + x[1]));
        Seeds.Most(4.5, seed =>
        {
            var search = new Search(new Box(options.Start.Count, 0, 3), options with { Seed = seed });
            while (search.Ask() is { } batch)
            {
                for (var i = 0; i < batch.Count; i++)
                {
                    var (x, draw) = (batch.Point(i), new Random(batch.Seed(i)).NextDouble());
                    var value = x[0] * x[0] + x[1] * x[1] + (draw < Chance(x) ? 60 : 0);
                    batch.Tell(i, value, feature == "limit" ? [x.Sum()] : []);
                }
            }
            var answer = search.Solution.X;
            return answer[0] * answer[0] + answer[1] * answer[1] + 60 * Chance(answer);
        }, count: 10);
    }

    [Fact]
    public void Whole_and_logarithmic_variables_end_within_a_noisy_limit() => Seeds.Most(0.1, seed =>
    {
        // Within a + d ≤ 9.5 the best whole numbers are 7 and 2, or 6 and 3: 0.3² + 1.5² and 1.3² = 1.69.
        var x = Solve(new() { Budget = 600, Seed = seed, IntegerVariables = [0, 3], LogVariables = [1] }, limit: 9.5);
        Assert.InRange(x[0] + x[3], 0, 9.5);
        Assert.InRange(Cost(x), 1.69, 3);
        return Cost(x) - 1.69;
    });

    [Fact]
    public void Earlier_calls_do_not_hold_a_noisy_run_at_its_start() => Seeds.Most(1, seed =>
    {
        var random = new Random(seed);
        var earlier = Seeds.Sample(
            _ => Enumerable.Range(0, 4).Select(i => double.Lerp(Design.Lower[i], Design.Upper[i], random.NextDouble()))
                .ToArray(),
            count: 25).Select(x => new EarlierCall(x, Call(x, random)));

        // The start costs 25.
        var cost = Cost(Solve(new() { Budget = 600, Seed = seed, Earlier = [.. earlier] }, limit: null));
        Assert.InRange(cost, 0, 2.5);
        return cost;
    });

    private static double Cost(double[] x) =>
        Pow(x[0] - 7.3, 2) + Pow(Log10(x[1]) + 3, 2) + Abs(x[2] - 300) / 30 + Pow(x[3] - x[0] / 2, 2);

    private static double Call(double[] x, Random random) => Cost(x) + 0.31 * (1 + x[0] / 10) * random.Gaussian();

    private static double[] Solve(OptimizerOptions options, double? limit)
    {
        var search = new Search(
            Design, options with { Start = [4, 0.1, 20, 1], Outputs = [new("sum") { AtMost = limit }] });
        while (search.Ask() is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                var (x, random) = (batch.Point(i), new Random(batch.Seed(i)));
                batch.Tell(i, Call(x, random), [x[0] + x[3] + 0.31 * random.Gaussian()]);
            }
        }
        return search.Solution.X;
    }
}
