using static Glissade.Tests.Studies.BowlStudy;
using Experiment = Glissade.Trial;

namespace Glissade.Tests.Studies;

/// <summary>How good the trials and the answer of a study are.</summary>
public sealed class StudyAdviceTests
{
    [Theory]
    [InlineData(0.0, 0.0)]
    [InlineData(1.7e308, -1.7e308)]
    [InlineData(null, null)]
    public void Trials_go_to_new_places_though_all_give_the_same_or_overflow_or_are_skipped(double? even, double? odd)
    {
        var study = Begin();
        for (var round = 0; round < 8; round++)
            study.Tell(study.Ask(1)[0] with { Value = round % 2 == 0 ? even : odd, IsSkipped = even is null });

        Assert.InRange(study.Trials.DistinctBy(trial => (trial.X[0], trial.X[1])).Count(), even > 0 ? 4 : 8, 8);
        Assert.True(Square.Contains(study.Solution.X));
    }

    [Theory]
    [InlineData(69, 71)]
    [InlineData(70, 70)]
    public void The_answer_lies_within_a_narrow_band(double least, double most)
    {
        for (var seed = 0; seed < 3; seed++)
        {
            Output sum = new("sum") { AtLeast = least, AtMost = most };
            var study = Search.ByHand(Square, new() { Budget = 24, Seed = seed, Outputs = [sum] });
            while (study.Ask(4) is [_, ..] trials)
                study.Tell(trials.Select(trial => Measured(trial) with { Outputs = [trial.X.Sum()] }));

            Assert.InRange(study.Solution.X.Sum(), least - 0.25, most + 0.25);
            Assert.InRange(study.Solution.X[1] - study.Solution.X[0], 37, 43);
        }
    }

    [Fact]
    public void A_small_ingredient_keeps_its_digits_and_an_option_that_fails_is_left_alone()
    {
        var set = new ProductSet(new Simplex([0, 0, 0], [0.1, 100, 100], total: 100), new Box(1, 0, 2));
        var study = Search.ByHand(set, new() { Budget = 24, ChoiceVariables = [3] });

        while (study.Ask(3) is [_, ..] trials)
            study.Tell(trials.Select(
                trial => trial with { Value = trial.X[3] == 1 ? double.NaN : Math.Pow(trial.X[0] - 0.05, 2) }));

        Assert.InRange(study.Solution.X[0], 0.04, 0.06);
        Assert.DoesNotContain(study.Trials.Skip(15), trial => trial.X[3] == 1);
    }

    [Fact]
    public void A_wild_value_is_pointed_out_unless_its_standard_error_explains_it()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var study = Begin(seed: seed);
            study.Tell(study.Ask(20).Select(Measured));
            var wild = study.Tell(new Experiment([80, 20]) { Value = -50 })[0];
            Assert.Contains(study.Solution.Notes, note => note.Contains("trial 21 is far", StringComparison.Ordinal));

            study.Tell(wild with { StandardError = 100 });

            Assert.Empty(study.Solution.Notes);
            Assert.InRange(Bowl(study.Solution.X), 0, 0.1);
        }
    }

    [Fact]
    public void It_keeps_away_from_settings_that_fail()
    {
        var outcomes = Seeds.Sample(count: 20, run: seed =>
        {
            var study = Begin(seed: seed);
            for (var round = 0; round < 6; round++)
                study.Tell(study.Ask(4)
                    .Select(trial => trial.X[0] < 45 ? trial with { Value = double.NaN } : Measured(trial)));
            return study.Solution;
        });

        Assert.All(outcomes, solution => Assert.InRange(solution.X[0], 45, 70));
        // The least value lies among the failures, and yet fewer trials fail than of those made at random.
        Assert.InRange(outcomes.Average(solution => solution.Failures), 0, 0.45 * 24);
    }

    [Fact]
    public void The_best_setting_follows_a_limit_and_keeps_the_best_option()
    {
        var answers = Seeds.Sample(count: 6, run: seed =>
        {
            var (random, set) = (new Random(seed), new ProductSet(new Box(4, 0, 1), new Box(1, 0, 2)));
            var study =
                Search.ByHand(set,
                    new() { Budget = 99, Seed = seed, ChoiceVariables = [4], Outputs = [new("sum") { AtMost = 1.2 }] });
            study.Tell(study.Ask(80).Select(trial => trial with
            {
                Value = trial.X.Take(4).Sum(x => (x - 0.6) * (x - 0.6)) + 0.1 * trial.X[4] + 0.01 * random.NextDouble(),
                Outputs = [trial.X.Take(4).Sum() + 0.02 * (random.NextDouble() - 0.5)],
            }));
            return study.Solution.X;
        });

        Assert.All(
            answers, x => Assert.Equal([0.3, 0.3, 0.3, 0.3, 0], x, (one, other) => Math.Abs(one - other) < 0.06));
    }

    [Fact]
    public void While_no_good_setting_is_sure_to_meet_a_limit_the_answer_is_one_that_is_likely_to()
    {
        (double X, double Value, double Cost)[] results = [(50, 1, 0.51), (95, 9, 0.68), (5, 9, 0.49), (45, 0, 0.51)];
        for (var seed = 0; seed < 10; seed++)
        {
            var study = Search.ByHand(new Box(4, 0, 100), new()
            {
                Budget = 9,
                Seed = seed,
                Outputs = [new("cost") { AtMost = 0.56 }],
            });

            study.Tell(results.Select(each =>
                new Experiment([each.X, each.X, each.X, each.X]) { Value = each.Value, Outputs = [each.Cost] }));

            Assert.InRange(study.Solution.X[0], 45, 50);
        }
    }

    [Fact]
    public void A_fit_finds_the_setting_whose_mean_responses_are_the_wanted_ones()
    {
        var misses = Seeds.Sample(count: 7, run: seed =>
        {
            var (random, study) = (new Random(seed), Search.ByHand(
                Square, new() { Budget = 16, Seed = seed, Fit = new() { Observed = [100, 21] } }));
            double[] Responses(IReadOnlyList<double> x) =>
                [x[0] + x[1] + random.NextDouble() - 0.5, x[0] * (x[0] + 40) / 100];
            while (study.Ask(4) is [_, ..] trials)
                study.Tell(trials.Select(trial => trial with { Residuals = Responses(trial.X) }));
            return double.Hypot(study.Solution.X[0] - 30, study.Solution.X[1] - 70);
        });

        Assert.InRange(misses.Order().ElementAt(3), 0, 1);
    }

    [Fact]
    public void Predictions_hold_as_often_as_they_say()
    {
        SimulatedStudy[] studies =
            [.. Enumerable.Range(0, 90).Select(draw => new SimulatedStudy(draw).Run(2 + draw % 4))];

        // If 95% hold, fewer than 80 of 90 do about once in 200 times.
        Assert.InRange(studies.Count(study => study.Covers), 80, 90);
        var met = Array.FindAll(studies, study => study is { HasLimit: true, Study.Solution.Feasible: true });
        Assert.InRange(met.Length, 15, 90);
        Assert.InRange(met.Count(study => !study.IsTrulyFeasible), 0, 2);
    }

    [Fact]
    public void The_answer_beats_the_luckiest_reading()
    {
        var errors = Seeds.Sample(count: 15, run: seed =>
        {
            var (random, study) = (new Random(seed), Begin(seed: seed));
            for (var round = 0; round < 6; round++)
                study.Tell(
                    study.Ask(4).Select(trial => trial with { Value = Bowl(trial.X) + 3 * random.NextDouble() }));
            return (Answer: Bowl(study.Solution.X), Luckiest: Bowl(study.Trials.MinBy(trial => trial.Value)!.X));
        });

        Assert.InRange(errors.Average(each => each.Answer), 0, 0.7 * errors.Average(each => each.Luckiest));
    }
}
