using Glissade.Tests.Claims;
using static System.Math;

namespace Glissade.Tests.Stating;

public sealed class FrontTests
{
    private static readonly Output Second = new("second") { Goal = Goal.Minimize };

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(2, 1)]
    [InlineData(2, -1e-150)]
    public void A_convex_or_concave_front_is_covered_from_end_to_end_in_any_units(double power, double unit)
    {
        var goal = new Output("second") { Goal = unit > 0 ? Goal.Minimize : Goal.Maximize };

        var areas = Seeds.Sample(seed =>
        {
            var solution = Solve(x => [x[0], unit * Curve(x, power)], budget: 120, seed, goal);
            Assert.Contains(solution.Front, member => member.X.SequenceEqual(solution.X));
            Assert.InRange(solution.Front[0].Value, 0, 0.01);
            Assert.InRange(solution.Front[^1].Value, 0.99, 1);
            return Area(solution.Front.Select(member => (member.Value, member.Outputs[0].Value / unit)));
        }, count: 6);

        // The area between 1 − tᵖ and 1 is 1 / (p + 1). Forty even members would miss 1/80 of the unit square.
        Assert.All(areas, area => Assert.InRange(1 / (power + 1) - area, 0, 1.0 / 80));
    }

    [Fact]
    public void A_limit_on_an_objective_confines_the_front()
    {
        var limited = new Output("second") { Goal = Goal.Minimize, AtMost = 0.75 };

        var front = Solve(x => [x[0], Curve(x, power: 2)], budget: 120, seed: 0, limited).Front;

        Assert.InRange(front[0].Value, 0.5, 0.52);
        Assert.All(front, member => Assert.InRange(member.Outputs[0].Value, 0, 0.75));
    }

    [Fact]
    public void A_front_follows_two_equalities_on_outputs() => Seeds.All(0, 0.05, seed =>
    {
        // They hold along the path of the best points, so the front is that without them.
        var front = Solve(
            x => [x[0], Curve(x, power: 2), Exp(x[1] - 0.2) - Exp(x[0] / 2), x[2] + x[1] - Pow(x[0] + 0.5, 2) / 2],
            budget: 200, seed, Second, new("a") { AtLeast = 0, AtMost = 0 },
            new("b") { AtLeast = 0.075, AtMost = 0.075 }).Front;

        Assert.All(front, member => Assert.Equal(0.2 + member.X[0] / 2, member.X[1], 1e-5));
        return 1.0 / 3 - Area(front.Select(member => (member.Value, member.Outputs[0].Value)));
    }, count: 4);

    [Theory]
    [InlineData(40, 600)]
    [InlineData(220, 9000)]
    public void Many_variables_give_most_of_a_concave_front(int count, int budget) => Seeds.All(0, 0.1, seed =>
    {
        // Where the first variable is zero, both objectives have a local minimum.
        var front = Optimizer.MinimizeWithOutputs(
            (x, _, outputs) =>
            {
                outputs[0] = 1 - x[0] * x[0];
                for (var i = 1; i < count; i++)
                    outputs[0] += 8 * Pow(x[i] - 0.5 - 0.35 * Sin(2 * x[0] + i), 2) / count;
                return x[0];
            },
            new Box(count, 0, 1), new() { Budget = budget, Seed = seed, Outputs = [Second] }).Front;

        return 1.0 / 3 - Area(front.Select(member => (member.Value, member.Outputs[0].Value)));
    }, count: 2);

    [Fact]
    public void Objectives_that_agree_give_one_point_and_a_note()
    {
        Assert.All(Enumerable.Range(0, 4), seed =>
        {
            var solution = Solve(
                x => [x.Sum(t => Pow(t - 0.3, 2)), x.Index().Sum(t => (1 + t.Index) * Pow(t.Item - 0.3, 2))],
                budget: 150, seed, Second);

            Assert.All(Assert.Single(solution.Front).X, t => Assert.Equal(0.3, t, 0.01));
            Assert.Contains(solution.Notes, note => note.Contains("no conflict", StringComparison.Ordinal));
        });
    }

    [Fact]
    public void A_constant_objective_does_no_harm()
    {
        var solution = Solve(
            x => [x[0], Curve(x, power: 2), 7], budget: 120, seed: 0, Second, new("flat") { Goal = Goal.Maximize });

        var area = Area(solution.Front.Select(member => (member.Value, member.Outputs[0].Value)));
        Assert.InRange(1.0 / 3 - area, 0, 1.0 / 80);
        Assert.Contains(solution.Notes, note => note.EndsWith("front: 'flat'.", StringComparison.Ordinal));
    }

    [Fact]
    public void Under_noise_members_are_not_flattered_and_their_intervals_hold()
    {
        const double Level = 0.05;
        var runs = Seeds.Sample(seed =>
        {
            var random = new Random(seed);
            double Noise() => Level * Draw.Normal(random.Next());
            var front = Solve(x => [x[0] + Noise(), Curve(x, power: 0.5) + Noise()], budget: 150, seed, Second).Front;
            var figures = front.Select(member => (Told: member.Outputs[0], True: Curve(member.X, power: 0.5))).ToList();
            return (Flattery: figures.Average(each => each.True - each.Told.Value),
                Covered: figures.Average(each => each.Told.Interval is var (low, high)
                    && low <= each.True && each.True <= high ? 1.0 : 0));
        }, count: 10);

        // The best of the calls themselves would be flattered by more than a whole deviation.
        Assert.InRange(runs.Average(run => run.Flattery), -Level / 2, Level / 2);
        Assert.InRange(runs.Average(run => run.Covered), 0.85, 1);
    }

    [Fact]
    public void A_noisy_run_has_a_front_whenever_it_is_read_and_reading_changes_nothing()
    {
        static Solution Run(Action<Search> between)
        {
            var search = new Search(new Box(3, 0, 1), new() { Budget = 90, Outputs = [Second] });
            for (; search.Ask() is { } batch; between(search))
            {
                for (var i = 0; i < batch.Count; i++)
                {
                    var (x, noise) = (batch.Point(i), 0.02 * Draw.Normal(batch.Seed(i)));
                    batch.Tell(i, x[0] + noise, [Curve(x, power: 2) + x[1] * noise]);
                }
            }
            return search.Solution;
        }

        var read = Run(search => Assert.True(search.Solution is { Evaluations: < 40 } or { Front.Count: > 5 }));

        Trial.Same(Run(_ => { }), read);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void A_finished_front_outlasts_a_journal_that_no_longer_matches(double noise)
    {
        static Solution Run(Tape tape, int budget, double noise) => Optimizer.MinimizeWithOutputs(
            (x, seed, outputs) =>
            {
                outputs[0] = Curve([.. x], power: 2) + noise * x[1] * Draw.Normal(seed);
                return x[0] + noise * Draw.Normal(seed);
            },
            new Box(3, 0, 1), new() { Budget = budget, Outputs = [Second], Journal = tape });
        var first = new Tape();
        var finished = Run(first, budget: 60, noise);
        var edited = Tape.Of(first.Lines.Where((_, k) => k != 5));

        var opened = Run(edited, budget: 60, noise);
        var raised = Run(edited, budget: 90, noise);

        Trial.Same(finished, opened);
        Assert.Equal(finished.Front.Select(member => member.Interval), opened.Front.Select(member => member.Interval));
        Assert.True(opened.Says("does not match") && !opened.Says("no front"));
        Assert.InRange(raised.Front.Count, finished.Front.Count / 2, 500);
        Assert.Contains(raised.Front, member => member.X.SequenceEqual(raised.X));
    }

    [Fact]
    public void What_cannot_work_is_refused_by_name()
    {
        static string Refusal(Action start) => Assert.ThrowsAny<ArgumentException>(start).Message;
        var (set, options) = (new Box(2, 0, 1), new OptimizerOptions { Budget = 50, Outputs = [Second] });
        Output[] four = [.. "abcd".Select(name => new Output($"{name}") { Goal = Goal.Minimize })];

        Assert.Matches("'d'.*three goals", Refusal(() => _ = new Search(set, options with { Outputs = four })));
        Assert.Matches("Target.*several", Refusal(() => _ = new Search(set, options with { Target = 0 })));
    }

    /// <summary>At best 1 − x₀ᵖ, along a path that bends through the other variables.</summary>
    private static double Curve(double[] x, double power) =>
        1 - Pow(x[0], power) + Pow(x[1] - 0.2 - 0.5 * x[0], 2) + Pow(x[2] - x[0] * x[0] / 2, 2);

    /// <summary>The part of the unit square that some members, in order, dominate.</summary>
    private static double Area(IEnumerable<(double First, double Second)> front) =>
        front.Zip(front.Skip(1).Select(next => next.First).Append(1), (own, end) =>
            (end - own.First) * Max(1 - own.Second, 0)).Sum();

    private static Solution Solve(Func<double[], double[]> objectives, int budget, int seed, params Output[] outputs) =>
        Optimizer.MinimizeWithOutputs(
            (x, _, written) =>
            {
                var all = objectives([.. x]);
                all.AsSpan(1).CopyTo(written);
                return all[0];
            },
            new Box(3, 0, 1), new() { Budget = budget, Seed = seed, Outputs = outputs });
}
