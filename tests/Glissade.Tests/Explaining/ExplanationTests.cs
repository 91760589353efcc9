using Glissade.Polytopes;
using Glissade.Tests.Claims;
using static System.Math;

namespace Glissade.Tests.Explaining;

public sealed class ExplanationTests
{
    private static readonly OptimizerOptions Ample = new() { Budget = 3000 };

    /// <summary>Its least value on the unit cube is 1, at (1, 0.5, anything), and it is 6.5 at the origin.</summary>
    private static double Bowl(ReadOnlySpan<double> x) => Pow(x[0] - 2, 2) + 10 * Pow(x[1] - 0.5, 2);

    [Theory]
    [InlineData(Jitter.Exact, 1, 0.9)]
    [InlineData(Jitter.Independent, 0.9, 0.5)]
    [InlineData(Jitter.Seeded, 0.9, 0.5)]
    public void Known_multipliers_and_curvatures_are_found(object jitter, double right, double given)
    {
        var problems = Enumerable.Range(0, 24).AsParallel().Select(draw => new PricedProblem(draw, (Jitter)jitter));

        var marks = problems.Select(problem => problem.Mark(problem.Solve(callsPerVariable: 100))).ToList();

        foreach (var figures in (Func<Marks, bool?[]>[])[each => each.Prices, each => each.Ranges])
        {
            Assert.InRange(Marks.ShareRight(marks.SelectMany(figures)), right, 1);
            Assert.InRange(Marks.ShareGiven(marks.SelectMany(figures)), given, 1);
        }
        Assert.DoesNotContain(false, marks.SelectMany(each => each.Importance));
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 1)]
    [InlineData(true, -1e200)]
    [InlineData(false, -1e-200)]
    public void A_bowl_is_explained_in_its_own_units_with_or_without_a_survey(bool survey, double unit)
    {
        var options =
            Ample with { Start = [0, 0, 0], Survey = survey, Goal = unit > 0 ? Goal.Minimize : Goal.Maximize };

        var variables = Optimizer.Minimize(x => unit * Bowl(x), new Box(3, 0, 1), options).Explanation.Variables;

        var (wall, middle, unused) = (variables[0], variables[1], variables[2]);
        // 1% of the improvement is 0.055. A tenth of the range changes the value by 0.21 and by 0.1.
        Near(2 * Abs(unit), wall.Price);
        Near((2 - Sqrt(1.055), 1), wall.Range);
        Near((0.5 - Sqrt(0.0055), 0.5 + Sqrt(0.0055)), middle.Range);
        Near(0.21 * 0.21 / (0.21 * 0.21 + 0.01), wall.Importance);
        Assert.Null(middle.Price);
        Assert.InRange(unused.Importance!.Value, 0, 1e-6);
        Assert.Equal((0, 1), unused.Range);
    }

    [Fact]
    public void A_survey_follows_the_same_search_and_takes_only_calls_that_are_left()
    {
        Solution Solve(bool survey, long budget) => Optimizer.Minimize(
            Bowl, new Box(3, 0, 1), new() { Budget = budget, Survey = survey, Noise = Noise.None });
        var (plain, surveyed) = (Solve(survey: false, 3000), Solve(survey: true, 3000));

        Assert.Equal(
            plain.History.Select(call => call.X), surveyed.History.Take(plain.History.Count).Select(call => call.X));
        Assert.InRange(surveyed.Evaluations - plain.Evaluations, 3 * 3, 3 * 10);
        Assert.True(surveyed.Converged);
        Assert.All(Enumerable.Range(1, 20), more =>
            Assert.InRange(
                Solve(survey: true, surveyed.Evaluations - more).Evaluations, 1, surveyed.Evaluations - more));
    }

    [Fact]
    public void Figures_from_noisy_calls_come_with_a_caution()
    {
        var random = new Random(1);

        var explanation = Optimizer.Minimize(
            x => Bowl(x) + 0.01 * Draw.Normal(random.Next()), new Box(3, 0, 1),
            new() { Budget = 600, Start = [0, 0, 0] }).Explanation;

        Assert.NotNull(explanation.Variables[1].Range);
        Assert.StartsWith("Noise can hide a kink or steps", explanation.Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_linear_program_has_its_dual_values()
    {
        // Wyndor Glass (Hillier and Lieberman): the shadow prices are 0, 3/2 and 1.
        var set = new Polytope(
            2, 0, 10, LinearConstraint.AtMost([1, 0], 4), LinearConstraint.AtMost([0, 2], 12),
            LinearConstraint.AtMost([3, 2], 18));

        var solution = Optimizer.Minimize(x => 3 * x[0] + 5 * x[1], set, Ample with { Goal = Goal.Maximize });

        Assert.Equal([12, 18], solution.Explanation.Limits.Select(limit => limit.Bound));
        Near(1.5, solution.Explanation.Limits[0].Price);
        Near(1, solution.Explanation.Limits[1].Price);
    }

    [Fact]
    public void On_a_simplex_the_others_give_way_in_proportion()
    {
        // The answer is (0.6, 0.4, 0), where the slopes are -0.2, -0.2 and 1. The start is 0.64 higher.
        var solution = Optimizer.Minimize(
            x => Pow(x[0] - 0.7, 2) + Pow(x[1] - 0.5, 2) + x[2], new Simplex(3),
            Ample with { Start = [0.2, 0.4, 0.4] });

        var (variables, loss) = (solution.Explanation.Variables, 0.01 * (0.66 - 0.02));
        Near(1.2, variables[2].Price);
        Near((0.6 - Sqrt(loss / 2), 0.6 + Sqrt(loss / 2)), variables[0].Range);
        Near((0, loss / 1.2), variables[2].Range);
        Assert.Empty(solution.Explanation.Notes);
    }

    [Fact]
    public void A_kinked_ball_and_an_equality_have_prices()
    {
        // Soft thresholding at 1 leaves (2, 1, 0), so the radius has the price 2 × 1.
        var ball = Optimizer.Minimize(
            x => Pow(x[0] - 3, 2) + Pow(x[1] - 2, 2) + Pow(x[2] - 0.5, 2), new L1Ball(3, 3), Ample);

        // On x + y = s the least value is s² / 2, which falls by 1 for each unit that s is lowered from 1.
        var line = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                outputs[0] = x[0] + x[1];
                return x[0] * x[0] + x[1] * x[1];
            },
            new Box(2, -2, 2), Ample with { Start = [2, -1], Outputs = [new("sum") { AtLeast = 1, AtMost = 1 }] });

        Near(2, Assert.Single(ball.Explanation.Limits).Price);
        Assert.False(Assert.Single(line.Explanation.Limits).IsUpper);
        Near(1, line.Explanation.Limits[0].Price);
    }

    [Fact]
    public void Rounded_values_still_give_a_price()
    {
        var solution = Optimizer.Minimize(x => Round(Bowl(x), 6), new Box(2, 0, 1), Ample);

        Near(2, solution.Explanation.Variables[0].Price);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(3000)]
    public void A_kink_gets_no_price_from_one_side_of_it(long budget)
    {
        // Easing y ≥ 0 gains 2 along the ridge, though y alone has the slope 3. In the corner, easing one gains
        // nothing.
        var options = Ample with { Budget = budget, Start = [0.7, 0.6] };
        var ridge = Optimizer.Minimize(x => Max(x[0] + x[1], 3 * x[1] - x[0]), new Box([-1, 0], [1, 1]), options);
        var corner = Optimizer.Minimize(x => Max(x[0], x[1]), new Box(2, 0, 1), options);

        Assert.InRange(ridge.Explanation.Variables[1].Price ?? 2, 1.9, 2.1);
        Assert.All(corner.Explanation.Variables, variable => Assert.Null(variable.Price));
    }

    [Fact]
    public void A_survey_finds_the_ends_of_a_kink_and_of_a_plateau()
    {
        var solution = Optimizer.Minimize(
            x => Abs(x[0] - 0.3) + Max(Abs(x[1] - 0.5) - 0.2, 0), new Box(2, 0, 1), Ample with { Start = [1, 1] });

        Assert.NotNull(solution.Evidence!.Measured);
        Near((0.29, 0.31), solution.Explanation.Variables[0].Range);
        Near((0.29, 0.71), solution.Explanation.Variables[1].Range);
    }

    [Fact]
    public void No_range_runs_into_calls_that_fail()
    {
        var runs = Seeds.Sample(
            seed => Optimizer.Minimize(
                (x, scenario) => x[0] > 0.6 ? double.NaN : Bowl(x) + (seed % 2) * 0.01 * Draw.Normal(scenario),
                new Box(2, 0, 1), new() { Budget = 300, Seed = seed, Start = [0.1, 0.1] }),
            count: 12);

        Assert.All(runs, run => Assert.InRange(run.Explanation.Variables[0].Range?.High ?? 0, 0, 0.61));
    }

    [Theory]
    [InlineData(5, "too few")]
    [InlineData(3000, "none was shown")]
    public void What_is_missing_has_its_reason(long budget, string reason)
    {
        var start = budget > 5 ? 0.5 : 0;
        var explanation = Optimizer.Minimize(
            x => Pow(x[0] - 0.5, 2), new Box(1, 0, 1), new() { Budget = budget, Start = [start] }).Explanation;

        Assert.Null(explanation.Variables[0].Range);
        Assert.Contains(explanation.Notes, note => note.Contains(reason, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void Options_are_compared_and_whole_ranges_end_on_levels(double noise)
    {
        var space = new Space().WithChoice("kind", [3.0, 0, 1]).WithInteger("count", 0, 100)
            .WithReal("rate", 1e-4, 1, log: true);
        var random = new Random(1);

        var variables = space.Minimize(
            p => p.Get<double>("kind") + Pow((p.Get<int>("count") - 60) / 20.0, 2)
                + Pow(Log10(p.Get<double>("rate")) + 2, 2) / 4
                + noise * Draw.Normal(random.Next()),
            new() { Budget = 300, Start = [0, 0, 1] }).Explanation.Variables;

        // The start is 13 higher, so count may be off by 20 √0.13 = 7.2.
        var options = variables[0].Options;
        Assert.Equal(0, options[1].Loss);
        Assert.All((int[])[0, 2], k => Assert.InRange(
            options[k].Loss!.Value + 3 * (options[k].StandardError ?? 1e-9), 3 - k, double.PositiveInfinity));
        Assert.InRange(options[2].Loss!.Value, 0.8, 1.5);
        Assert.True(noise > 0 || variables[1].Range == (53, 67));
        Assert.Null(variables[0].Importance);
    }

    private static void Near(double expected, double? found) => Assert.InRange(found / expected ?? 0, 0.95, 1.05);

    private static void Near((double Low, double High) expected, (double Low, double High)? found)
    {
        var room = 0.08 * (expected.High - expected.Low);
        Assert.NotNull(found);
        Assert.Equal(expected.Low, found.Value.Low, room);
        Assert.Equal(expected.High, found.Value.High, room);
    }
}
