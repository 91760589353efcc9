using Glissade.Recording;

namespace Glissade.Tests;

public class ReplayTests
{
    public static TheoryData<string> Methods => Trial.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_run_that_is_abandoned_after_every_few_calls_ends_as_an_unbroken_one(string method)
    {
        foreach (var objective in new[] { Trial.Exact, Trial.Noisy })
        {
            var options = Trial.Options(method, budget: 150);
            var unbroken = Trial.Drive(new Search(Tape.Cube, options), objective);
            var (tape, random) = (new Tape(), new Random(2));

            while (tape.Run(options, objective, calls: random.Next(1, 9)).Stop == StopReason.Cancelled)
                Assert.True(tape.Calls <= unbroken.Evaluations);

            var resumed = tape.Run(options, objective);
            Trial.Same(unbroken, resumed);
            Assert.Equal(unbroken.Notes, resumed.Notes);
            Assert.Equal(unbroken.Evaluations, tape.Calls);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_journal_cut_at_any_byte_leads_to_the_same_answer_and_is_only_added_to(string method)
    {
        var (options, whole, random) =
            (Trial.Options(method, budget: 100) with { Goal = Goal.Maximize }, new Tape(), new Random(3));
        var unbroken = whole.Run(options, Trial.Noisy);

        foreach (var length in Enumerable.Range(0, 30).Select(i => random.Next(i < 5 ? 150 : (int)whole.Length)))
        {
            var kept = whole.ToArray()[..length];
            var tape = new Tape(kept);
            var recorded = tape.Entries().OfType<Entry.Call>().Count();

            Trial.Same(unbroken, tape.Run(options, Trial.Noisy));
            Trial.Same(unbroken, tape.Run(options, Trial.Noisy));
            Assert.Equal(unbroken.Evaluations - recorded, tape.Calls);
            Assert.Equal(kept, tape.ToArray()[..length]);
        }
    }

    [Fact]
    public void Calls_from_many_threads_are_each_recorded_once()
    {
        var (tape, options) =
            (new Tape(), Trial.Options("zo-scgs", budget: 400) with { Method = new ZoScgs { Batch = 20 } });
        static double Slow(ReadOnlySpan<double> x, int seed)
        {
            Thread.SpinWait(200);
            return Trial.Noisy(x.ToArray(), seed);
        }

        var threaded = Optimizer.Minimize(Slow, Tape.Cube, options with { Workers = 4, Journal = tape });

        Trial.Same(threaded, tape.Run(options, Trial.Noisy));
        Assert.Equal(0, tape.Calls);
        Assert.Equal(threaded.Evaluations, tape.Entries().OfType<Entry.Call>().Count());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Budgets_that_change_at_any_point_are_kept_and_replayed(string method)
    {
        var random = new Random(4);
        for (var round = 0; round < 12; round++)
        {
            var (tape, objective) =
                (new Tape(), round % 2 == 0 ? Trial.Exact : (Func<double[], int, double>)Trial.Noisy);
            var options = Trial.Options(method, budget: random.Next(1, 60));
            for (var sitting = 0; sitting < 6; sitting++)
            {
                Assert.Equal(tape.Run(options, objective, calls: random.Next(1, 60)).Evaluations, tape.Calls);
                Assert.True(tape.Calls <= options.Budget);
                options = options with { Budget = tape.Calls + random.Next(random.Next(50)) };
            }
            var (last, calls) = (tape.Run(options, objective), tape.Calls);

            Trial.Same(last, tape.Run(options, objective));
            Assert.Equal(calls, tape.Calls);
            Assert.True(calls <= options.Budget);
            Assert.Empty(tape.Entries().OfType<Entry.Restart>());
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_finished_run_goes_on_with_a_larger_budget(string method)
    {
        var tape = new Tape();
        var first = tape.Run(Trial.Options(method, budget: 30), Trial.Exact);

        var second = tape.Run(Trial.Options(method, budget: 600), Trial.Exact);

        Assert.Equal(StopReason.Budget, first.Stop);
        Assert.True(second.Value < first.Value && second.Iterations > first.Iterations);
        Assert.Equal(tape.Calls, second.Evaluations);
    }

    [Fact]
    public void A_raise_too_small_for_an_iteration_keeps_the_measured_answer()
    {
        var options = Trial.Options("zscg", budget: 200) with { Method = new Zscg { Batch = 20 } };
        var tape = new Tape();
        var first = tape.Run(options, Trial.Noisy);

        Trial.Same(first, tape.Run(options with { Budget = 201 }, Trial.Noisy));
    }

    [Fact]
    public void A_run_that_was_closed_for_time_is_replayed_and_then_goes_on()
    {
        var (options, tape) = (Trial.Options("zscg", budget: 300), new Tape());
        tape.Run(options, Trial.Noisy, calls: 100);
        tape = Tape.Of([.. tape.Lines, """{"kind":"out-of-time","time":9}"""]);

        var resumed = tape.Run(options, Trial.Noisy);

        Assert.Equal(StopReason.Budget, resumed.Stop);
        Assert.InRange(resumed.Evaluations, 290, 300);
        Trial.Same(resumed, tape.Run(options, Trial.Noisy));
        Assert.Empty(tape.Entries().OfType<Entry.Restart>());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void A_run_whose_objective_kept_failing_goes_on_once_it_is_mended(int callsBeforeBreaking)
    {
        var (options, tape) = (Trial.Options("zo-scgs", budget: 2000), new Tape());
        var failed =
            tape.Run(options, (x, seed) => tape.Calls > callsBeforeBreaking ? double.NaN : Trial.Exact(x, seed));

        var mended = tape.Run(options, Trial.Exact);

        Assert.Equal((StopReason.Failed, StopReason.Budget), (failed.Stop, mended.Stop));
        Assert.Equal((tape.Calls, failed.Failures), (mended.Evaluations, mended.Failures));
        Assert.True(mended.Improvement > 0);
        Trial.Same(mended, tape.Run(options, Trial.Exact));
    }

    [Theory]
    [InlineData(80)]
    [InlineData(81)]
    [InlineData(400)]
    public void After_a_mismatch_the_run_goes_on_from_the_answer_so_far(int budget)
    {
        var tape = new Tape();
        var before = tape.Run(Trial.Options("zscg", budget: 400), Trial.Exact, calls: 80);
        var (history, changed) =
            (tape.ToArray(), Trial.Options("zscg", budget) with { Method = new Zscg { Batch = 2 } });

        var after = tape.Run(changed, Trial.Exact);

        Assert.Contains(after.Notes, note => note.Contains("does not match", StringComparison.Ordinal));
        Assert.Equal(history, tape.ToArray()[..history.Length]);
        Assert.Equal((tape.Calls, StopReason.Budget, 5), (after.Evaluations, after.Stop, after.Seed));
        Assert.InRange(after.Evaluations, budget - 5, budget);
        Assert.True(after.Value <= before.Value);
        Assert.Equal(Trial.Exact(after.X, 0), after.Value);
        Assert.Equal(Trial.Exact([0.5, 0.5, 0.5, 0.5], 0) - after.Value, after.Improvement!.Value, 1e-12);
        Trial.Same(after, tape.Run(changed, Trial.Exact));
        Assert.Single(tape.Entries().OfType<Entry.Restart>());
    }

    [Fact]
    public void A_finished_run_that_no_longer_matches_keeps_its_answer_until_its_budget_is_raised()
    {
        var tape = new Tape();
        var finished = tape.Run(Trial.Options("zscg", budget: 203), Trial.Noisy);
        var changed = Trial.Options("zscg", budget: 203) with { Method = new Zscg { Batch = 2 } };

        Trial.Same(finished, tape.Run(changed, Trial.Noisy));
        var raised = tape.Run(changed with { Budget = 400 }, Trial.Noisy);

        Assert.InRange(raised.Evaluations, 390, 400);
        Assert.Equal(tape.Calls, raised.Evaluations);
        Assert.True(raised.StandardError > 0);
    }

    [Fact]
    public void The_journal_of_another_run_is_refused_by_the_option_that_differs()
    {
        var (options, tape) = (Trial.Options("zscg", budget: 50), new Tape());
        tape.Run(options, Trial.Exact);
        var before = tape.ToArray();
        string? Refusal(OptimizerOptions other, int dimension = 4) =>
            Assert.Throws<ArgumentException>(
                () => new Search(new Box(dimension, 0, 1), other with { Journal = tape })).ParamName;

        Assert.Equal("Seed", Refusal(options with { Seed = 6 }));
        Assert.Equal("Goal", Refusal(options with { Goal = Goal.Maximize }));
        Assert.Equal("Method", Refusal(options with { Method = new Bundle() }));
        Assert.Equal("Budget", Refusal(options with { Budget = 20 }));
        Assert.Equal("Dimension", Refusal(options, dimension: 5));
        Assert.Equal(before, tape.ToArray());
    }
}
