using Glissade.Tests.Claims;
using Glissade.Tests.Stating;
using static Glissade.Tests.Studies.BowlStudy;

namespace Glissade.Tests.Studies;

public sealed class StudyFrontTests
{
    private static readonly Output Cost = new("cost") { Goal = Goal.Minimize };

    [Fact]
    public void Twenty_results_give_most_of_a_noisy_front_and_its_intervals_hold()
    {
        var runs = Seeds.Sample(draw =>
        {
            var problem = new SimulatedTradeoff(draw);
            var solution = problem.ByHand(results: 20);
            Assert.Contains(solution.Front, member => member.X.SequenceEqual(solution.X));
            return (Missed: problem.Missed(solution), Covered: problem.Covered(solution));
        }, count: 6);

        // Five even members of a straight front, exactly on it, would miss an eighth of the unit square.
        Assert.InRange(runs.Average(run => run.Missed), 0, 0.1);
        Assert.InRange(runs.Average(run => run.Covered), 0.9, 1);
    }

    [Fact]
    public void A_limit_on_an_objective_confines_the_front_to_settings_that_can_be_written_down()
    {
        var front = Run(x => x[0], new("cost") { Goal = Goal.Minimize, AtMost = 20 }).Solution.Front;

        // The bowl is least at (30, 70), so the front is the line from (0, 70) to (20, 70). The values
        // along it differ by 2, and no member is off by a twentieth of that.
        Assert.InRange(front[0].X[0], 18, 20);
        Assert.InRange(front[^1].X[0], 0, 1);
        Assert.All(front, member => Assert.InRange(Bowl(member.X) - Bowl([member.X[0], 70]), 0, 0.1));
        Assert.All(front.SelectMany(member => member.X), x => Assert.Equal(Math.Round(x, 1), x));
    }

    [Fact]
    public void Objectives_that_agree_give_one_point_and_a_constant_one_does_no_harm()
    {
        foreach (var cost in (Func<IReadOnlyList<double>, double>[])[x => 3 * Bowl(x) + 1, _ => 7])
        {
            var solution = Run(cost, Cost).Solution;

            Assert.InRange(Bowl(Assert.Single(solution.Front).X), 0, 0.1);
            Assert.True(solution.Says("no conflict"));
        }
    }

    [Fact]
    public void Until_every_objective_has_a_result_there_is_no_front_and_the_study_goes_on()
    {
        var study = Search.ByHand(Square, new() { Budget = 99, Outputs = [Cost] });
        var told = study.Tell(study.Ask(6).Select(Measured));

        Assert.True(study.Solution.Front is [] && study.Solution.Says("no front"));
        Assert.Equal(4, study.Ask(4).DistinctBy(trial => (trial.X[0], trial.X[1])).Count());
        study.Tell(told.Select(trial => trial with { Outputs = [trial.X[0]] }));
        Assert.InRange(study.Solution.Front.Count, 2, 50);
    }

    [Fact]
    public void Another_member_can_be_confirmed_and_is_then_the_answer()
    {
        var study = Run(x => x[0], Cost);
        var chosen = study.Solution.Front[^2].X;

        study.Tell(study.Confirm(3).Select(trial => Measured(trial with { X = chosen, Outputs = [chosen[0]] })));

        Assert.Equal(chosen, study.Solution.X);
        Assert.False(study.Solution.IsPredicted);
        Assert.Contains(study.Solution.Front, member => member.X.SequenceEqual(chosen));
    }

    private static Study Run(Func<IReadOnlyList<double>, double> cost, Output output)
    {
        var study = Search.ByHand(Square, new() { Budget = 99, Outputs = [output] });
        for (var round = 0; round < 4; round++)
        {
            study.Tell(study.Ask(5).Select(trial => trial with
            {
                Value = Bowl(trial.X) + 0.01 * Draw.Normal(trial.Id),
                Outputs = [cost(trial.X)],
            }));
        }
        return study;
    }
}
