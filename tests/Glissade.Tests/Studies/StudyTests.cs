using System.Text;
using static Glissade.Tests.Studies.BowlStudy;
using Experiment = Glissade.Trial;

namespace Glissade.Tests.Studies;

/// <summary>What a study asks for, accepts and keeps.</summary>
public sealed class StudyTests
{
    [Fact]
    public void A_first_batch_spreads_over_every_variable_and_option_in_numbers_that_a_person_would_write()
    {
        var space = new Space().WithReal("heat", 40, 120).WithReal("dose", 1e-3, 1, log: true)
            .WithChoice("oil", ["a", "b", "c", "d"])
            .WithVector("parts", new Simplex(3));
        for (var seed = 0; seed < 20; seed++)
        {
            var batch = Search.ByHand(space.Set, space.Apply(new() { Budget = 32, Seed = seed })).Ask(4)
                .Select(trial => trial.Parameters!).ToArray();

            Assert.Equal(4, batch.DistinctBy(each => each["oil"]).Count());
            Assert.InRange(
                batch.Max(each => each.Get<double>("heat")) - batch.Min(each => each.Get<double>("heat")), 40, 80);
            Assert.InRange(
                batch.Max(each => each.Get<double>("dose")) / batch.Min(each => each.Get<double>("dose")), 30, 1e3);
            Assert.All(batch, each => Assert.Equal(0, (decimal)each.Get<double>("heat") % 0.1m));
            Assert.All(
                batch, each => Assert.Equal(1, each.Get<double[]>("parts").Sum(part => Math.Round((decimal)part, 3))));
        }
    }

    [Fact]
    public void Asking_again_gives_the_open_trials_first_and_no_call_is_held_back_or_exceeds_the_budget()
    {
        var study = Begin(budget: 9);
        var first = study.Ask(3);

        Assert.Equal(first, study.Ask(3));
        study.Tell(Measured(first[0]), first[1] with { IsSkipped = true });
        Assert.Equal([3, 4, 5, 6, 7, 8], study.Ask(6).Select(trial => trial.Id));
        study.Tell(study.Ask(20).Select(Measured));
        Assert.Empty(study.Ask(1));
        Assert.Equal((9, StopReason.Budget), (study.Solution.Evaluations, study.Solution.Stop));
        Assert.Equal(10, study.Trials.DistinctBy(trial => (trial.X[0], trial.X[1])).Count());
    }

    [Fact]
    public void Only_what_was_really_run_counts_and_not_how_it_came_to_be_told()
    {
        var (winding, direct) = (Begin(), Begin());
        var run = winding.Ask(8)
            .Select(trial => Measured(trial with { X = [Math.Round(trial.X[0]), 101 - trial.Id * 12] })).ToArray();
        winding.Tell(run.Reverse().Select(trial => trial with { Value = 1000 }));
        winding.Tell(new Experiment([5, 5]) { Value = -7, IsSkipped = true });
        _ = winding.Solution;
        winding.Tell(run);
        winding.Tell(run);

        direct.Tell(run.Select(trial => trial with { Id = 0 }));

        Assert.Equal(direct.Solution.X, winding.Solution.X);
        Assert.Equal((direct.Solution.Value, 8, true),
            (winding.Solution.Value, winding.Solution.Evaluations, winding.Solution.IsPredicted));
    }

    [Theory]
    [InlineData(950, 1, "variable 1 is 950, but must be from 0 to 100")]
    [InlineData(double.NaN, 1, "variable 1 is NaN")]
    [InlineData(95, -1, "the standard error is -1")]
    public void One_trial_with_a_fault_stops_all_that_are_told_with_it(double x, double error, string cause)
    {
        var study = Begin();
        var asked = study.Ask(2);

        var refusal = Assert.Throws<ArgumentException>(
            () => study.Tell(Measured(asked[0]), asked[1] with { X = [x, 5], Value = 1, StandardError = error }));

        Assert.Contains($"In trial 2, {cause}", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(asked, study.Trials);
    }

    [Fact]
    public void A_trial_a_little_outside_counts_but_the_answer_is_inside()
    {
        var study = Begin();
        study.Tell(study.Ask(6).Append(new([104, 50])).Select(trial => trial with { Value = -trial.X[0] }));

        Assert.Equal(100, study.Solution.X[0]);
        Assert.Contains(study.Solution.Notes, note => note.EndsWith("as they were run: 7.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_journal_that_is_cut_at_any_byte_opens_and_telling_again_makes_it_whole()
    {
        using var journal = new MemoryStream();
        var study = Begin(journal: journal);
        Experiment[] told = [.. study.Ask(3).Select(Measured), Measured(new([1, 2]) { Id = 9 })];
        study.Tell(told);

        for (var length = 0; length <= journal.Length; length++)
        {
            using var cut = new MemoryStream();
            cut.Write(journal.GetBuffer(), 0, length);
            Begin(journal: cut).Tell(told);
            var again = Begin(journal: cut);

            Assert.Equal(told.Select(Text), again.Trials.Select(Text));
            Assert.Empty(again.Context.Notes);
        }
    }

    [Fact]
    public void A_journal_that_cannot_be_written_leaves_the_study_as_it_was()
    {
        using var journal = new MemoryStream(new byte[400]);
        journal.SetLength(0);
        var study = Begin(journal: journal);
        var (asked, before) = (study.Ask(3), journal.ToArray());

        Assert.Throws<NotSupportedException>(() => study.Tell(asked.Select(Measured)));

        Assert.Equal(asked, study.Trials);
        Assert.Equal(before, journal.ToArray());
    }

    [Fact]
    public void A_study_and_a_program_refuse_each_other_s_journals_and_a_damaged_line_is_reported()
    {
        using MemoryStream ofStudy = new(), ofProgram = new(), damaged = new();
        Begin(journal: ofStudy).Ask(3);
        _ = new Search(Square, new() { Budget = 99, Journal = ofProgram });
        damaged.Write(
            Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(ofStudy.ToArray()).Replace("\"id\":2", "\"id\":?")));

        Assert.Contains("is not that of a study", Refusal(() => Begin(journal: ofProgram)), StringComparison.Ordinal);
        Assert.Contains(
            "is that of a study", Refusal(() => new Search(Square, new() { Budget = 99, Journal = ofStudy })),
            StringComparison.Ordinal);
        Assert.Contains(
            Begin(journal: damaged).Solution.Notes, note => note.StartsWith("Damaged", StringComparison.Ordinal));
    }

    [Fact]
    public void What_a_study_cannot_honour_is_refused_by_name()
    {
        var options = new OptimizerOptions { Budget = 9 };
        (ConvexSet Set, OptimizerOptions Options, string Cause)[] cases =
        [
            (Square, options with { Method = new Bundle() }, "must be auto"),
            (Square, options with { Tolerance = 1 }, "Tolerance is 1"),
            (new Box(2, 0, double.PositiveInfinity), options with { Start = [1, 1] }, "variable 1 needs nearer bounds"),
            (new Box(31, 0, 1), options, "30 numbers at most"),
            (Square, options with { Fit = new() { Observed = new double[31] } }, "30 observations at most"),
        ];

        Assert.All(cases, each =>
            Assert.Contains(
                each.Cause, Refusal(() => Search.ByHand(each.Set, each.Options)), StringComparison.Ordinal));
    }

    [Fact]
    public void Confirming_trials_turn_the_prediction_into_their_mean_until_the_study_goes_on()
    {
        var study = Begin();
        study.Tell(study.Ask(8).Select(Measured));
        var predicted = study.Solution;

        study.Tell(study.Confirm(2).Select((trial, i) => trial with { Value = 1 + i }));
        Assert.True(study.Solution.IsPredicted);
        study.Tell(study.Confirm(1)[0] with { Value = 6 });

        Assert.Equal(predicted.X, study.Solution.X);
        Assert.Equal((3, false), (study.Solution.Value, study.Solution.IsPredicted));
        Assert.Equal(Math.Sqrt(7.0 / 3), study.Solution.StandardError!.Value, tolerance: 1e-12);
        study.Tell(study.Ask(1).Select(Measured));
        Assert.True(study.Solution.IsPredicted);
    }

    [Theory]
    [InlineData(0.4, 0.1, false)]
    [InlineData(9, 0.1, true)]
    [InlineData(0, 10, true)]
    public void A_trial_that_is_run_elsewhere_or_imprecisely_confirms_nothing(
        double off, double error, bool isPredicted)
    {
        var study = Begin();
        study.Tell(study.Ask(8).Select(Measured));
        var asked = study.Confirm(3);

        study.Tell(asked.Take(2).Select(trial => trial with { Value = trial.Id, StandardError = 0.1 }));
        study.Tell(asked[2] with { X = [asked[2].X[0] + off, asked[2].X[1]], Value = 1, StandardError = error });

        Assert.Equal(isPredicted, study.Solution.IsPredicted);
        Assert.Equal(isPredicted, study.Solution.Notes.Any(
            note => note.StartsWith("Fewer than three", StringComparison.Ordinal)));
        Assert.Equal(asked[0].X, study.Confirm(1)[0].X);
    }

    [Fact]
    public void Nor_does_one_with_the_next_of_many_options()
    {
        var study = Search.ByHand(new Box([0, 0], [1, 300]), new() { Budget = 9, ChoiceVariables = [1] });
        study.Tell(new Experiment([0.5, 7]) { Value = 1 });
        var asked = study.Confirm(3);

        study.Tell(asked[0] with { X = [0.5, 8], Value = 1 }, asked[1] with { Value = 2 }, asked[2] with { Value = 3 });

        Assert.True(study.Solution.IsPredicted);
    }

    private static string Text(Experiment trial) =>
        FormattableString.Invariant($"{trial.Id} {trial.X[0]} {trial.X[1]} {trial.Value}");

    private static string Refusal(Func<object> act) => Assert.Throws<ArgumentException>(act).Message;
}
