using Glissade.Numerics;
using Glissade.Tests.Sets;

namespace Glissade.Tests;

/// <summary>Exact objectives that are not convex: no false claim, and the rest of the budget put to use.</summary>
public class ValleyTests
{
    private static readonly Box Strip = new([0, 0], [10, 1]);

    public static TheoryData<string> Methods => ["auto", "trust-region", "bundle"];

    [Theory, MemberData(nameof(Methods))]
    public void A_variable_that_the_model_rounds_is_moved_and_no_gap_hides_it(string method) =>
        Seeds.All(0, 1e-6, seed =>
    {
        var history = new History();

        var best = Optimizer.Minimize(
            x => Math.Pow(Math.Round(x[0]) - 8, 2) + Math.Pow(x[1] - 0.3, 2), Strip,
            Trial.Options(method, budget: 600) with { Seed = seed, Start = [3, 0.5], Progress = history });

        Assert.All(history, step => Assert.False(step.Gap < step.Value));
        Assert.False(best.Gap < best.Value);
        return best.Value;
    });

    [Theory, MemberData(nameof(Methods))]
    public void A_well_beyond_a_plateau_is_found(string method) => Seeds.All(-1, -1 + 1e-6, seed => Optimizer.Minimize(
        x => Math.Pow(x[1] - 0.5, 2) - Math.Exp(-Math.Pow(x[0] - 7, 2)), Strip,
        Trial.Options(method, budget: 400) with { Seed = seed, Start = [1, 0.2] }).Value);

    [Fact]
    public void Of_several_valleys_the_best_is_found_and_the_others_are_named() => Seeds.Most(1e-5, seed =>
    {
        // Styblinski and Tang's function has four minima, the least being −39.16617 for each variable.
        var best = Optimizer.Minimize(
            x => x.ToArray().Sum(each => (Math.Pow(each, 4) - 16 * each * each + 5 * each) / 2), new Box(2, -5, 5),
            new() { Budget = 1000, Seed = seed, Start = [3, 3] });

        Assert.True(best.Gap is null && best.Says("Several valleys") && best.Says("-50.06"));
        return Math.Abs(best.Value + 2 * 39.166166);
    });

    [Fact]
    public void One_curved_valley_is_found_again_from_other_starts() => Seeds.All(0, 1e-6, seed =>
    {
        var best = Optimizer.Minimize(
            x => Math.Log(1 + 4 * Math.Pow(Vec.Distance(x, [0.3, -0.2]), 2)), new Box(2, -4, 4),
                new() { Budget = 5000, Seed = seed });

        Assert.Equal((StopReason.Converged, null), (best.Stop, best.Gap));
        Assert.True(best.Says("No other valley was found: 8 searches"));
        return best.Value;
    });

    [Fact]
    public void Shares_that_pay_little_until_they_are_large_get_no_false_gap() => Seeds.All(0, 0, seed =>
    {
        // Each return is an S-curve, so several choices of which shares to fund are local optima.
        var random = new Random(seed);
        double[] tops = random.Vector(6, 1, 3), halves = random.Vector(6, 0.08, 0.35);
        double Loss(double share, int i) => -tops[i] / (1 + Math.Exp(5 * (1 - share / halves[i])));

        var best = Optimizer.Minimize(
            x => x.ToArray().Select(Loss).Sum(), new Simplex(6), new() { Budget = 300, Seed = seed });

        // Dynamic programming over hundredths gives a value that no lower bound may exceed.
        double[] least = [.. Enumerable.Range(0, 101).Select(total => Loss(total / 100.0, 0))];
        foreach (var i in Enumerable.Range(1, 5))
            least = [.. least.Select((_, total) => least[..(total + 1)].Select(
                (others, spent) => others + Loss((total - spent) / 100.0, i)).Min())];
        return best.Value - best.Gap > least[^1] ? 1 : 0;
    });

    [Fact]
    public void Coupled_variables_of_which_half_are_rounded_take_few_calls() => Seeds.Most(1e-3, seed =>
    {
        // The target lies on the steps, so the least value is 0.
        var random = new Random(seed);
        double[] Rounded(double[] x) => [.. x.Select((each, i) => i < 3 ? Math.Round(12 * each) / 12 : each)];
        var target = Rounded(random.Vector(6, 0.1, 0.9));
        double Error(double[] x) => Math.Pow(Vec.Distance(x, target), 2) + Math.Pow(x.Sum() - target.Sum(), 2) / 4;

        return Optimizer.Minimize(
            x => Error(Rounded([.. x])), new Box(6, 0, 1), new() { Budget = 300, Seed = seed }).Value;
    });

    [Fact]
    public void A_solved_convex_problem_stops_early_with_its_gap() => Seeds.All(1, 500, seed =>
    {
        var target = new Random(seed).Vector(4, -0.8, 0.8);

        var best = Optimizer.Minimize(
            x => 1 + Math.Pow(Vec.Distance(x, target), 2), new Box(4, -1, 1), new() { Budget = 100_000, Seed = seed });

        Assert.Equal(StopReason.Converged, best.Stop);
        Assert.InRange(best.Gap!.Value, best.Value - 1, 1e-4);
        Assert.True(best.Says("showed no other valley"));
        return best.Evaluations;
    });

    [Fact]
    public void Among_many_variables_one_that_is_rounded_is_still_tried() => Assert.All(Seeds.Sample(
        seed => Optimizer.Minimize(
            x => Math.Pow(Math.Round(4 * x[37]) - 3, 2) + Math.Pow(Vec.Norm(x[..37]), 2), new Box(38, -1, 1),
            new() { Budget = 4000, Seed = seed, Start = Numbers.Repeat(-0.5, 38) }),
        count: 5), best => Assert.InRange(best.Value, 0, 1e-6));

    [Fact]
    public void A_variable_that_makes_no_difference_is_named() => Assert.All(Seeds.Sample(seed => Optimizer.Minimize(
            x => Math.Pow(x[0] - 0.3, 2) + Math.Pow(x[2] - 0.6, 2), new Box(3, 0, 1),
                new() { Budget = 500, Seed = seed })),
        best => Assert.True(best.Says("no difference to the value: variable 2.")));
}
