using Glissade.Recording;
using static System.Math;

namespace Glissade.Tests.Stating;

/// <summary>All that a problem can state, at once, and with failures, kills and refusals.</summary>
public sealed class CrossingTests
{
    private const double Infinity = double.PositiveInfinity;

    // Vans (whole, open), a rate (logarithmic), and 6 people (whole) in two teams. Without the limit 30 vans would be
    // best; it asks for 40, and the rest is best at a rate of 0.001 and teams of 2 and 4, which gives a value of 1.
    private static readonly Model Everything = new(
        new ProductSet(new Box([1, 1e-6], [Infinity, 1]), new Simplex(2, total: 6)),
        x => [Pow(x[0] - 30, 2) / 100 + Pow(Log10(x[1]) + 3, 2) + Pow(x[2] - 2, 2), 100 / x[0]],
        new()
        {
            Budget = 3000,
            Start = [2, 0.1, 6, 0],
            IntegerVariables = [0, 2, 3],
            LogVariables = [1],
            Outputs = [new("wait") { AtMost = 2.51 }],
            Earlier = [new([5, 0.01, 3, 3], 8.25) { Outputs = [20] }],
            Target = 1.0001,
        });

    private static readonly (string Key, string Reason, ConvexSet Set, OptimizerOptions Options)[] Faults =
    [
        ("IntegerVariables", "variable 2 is in another set", new L2Ball(2, 5), Plain with { IntegerVariables = [1] }),
        ("IntegerVariables", "no whole point: variable 1 must lie between 0.2 and 0.8", new Box(2, 0.2, 0.8),
            Plain with { IntegerVariables = [0] }),
        ("IntegerVariables", "no whole numbers within the bounds give the total, 2.5", new Simplex(2, 2.5),
            Plain with { IntegerVariables = [0, 1] }),
        ("IntegerVariables", "no whole point", new Simplex(3, 2, lower: 0.5), Plain with { IntegerVariables = [0, 1] }),
        ("IntegerVariables", "from 0 to 1", new Box(2, 0, 1), Plain with { IntegerVariables = [2] }),
        ("LogVariables", "variable 1 must be above 0", new Box(2, 0, 1), Plain with { LogVariables = [0] }),
        ("LogVariables", "Only a box", new Simplex(2, lower: 0.1), Plain with { LogVariables = [0] }),
        ("Start", "The nearest point that would do is [1, 0.5].", new Box(2, 0, 1), Plain with { Start = [3, 0.5] }),
        ("Start", "would do is [0.75, 0.25, 0].", new Simplex(3), Plain with { Start = [1.5, 1, 0] }),
        ("Start", "would do is [0.6, 0.8].", new L2Ball(2, 1), Plain with { Start = [3, 4] }),
        ("Start", "would do is [0, 2].", new Box(2, 0, Infinity), Plain with { Start = [-70, 2] }),
        ("Start", "would do is [1e-06].", new Box(1, 1e-6, 1), Plain with { Start = [-1], LogVariables = [0] }),
        ("Start", "variable 1 is 1.4, but must be whole. The nearest point that would do is [1, 4].", new Simplex(2, 5),
            Plain with { Start = [1.4, 3.6], IntegerVariables = [0, 1] }),
        ("Start", "would do has variable 40 at 1.", new Box(40, 0, 1), Plain with { Start = [.. new double[39], 2] }),
        ("Earlier", "call 1 has 1 variables", new Box(2, 0, 1), Plain with { Earlier = [new([0], 1)] }),
        ("Outputs", "'a' twice", new Box(2, 0, 1), Plain with { Outputs = [new("a"), new("a")] }),
        ("AtLeast", "upper limit", new Box(2, 0, 1), Plain with { Outputs = [new("a") { AtLeast = 2, AtMost = 1 }] }),
        ("Target", "finite", new Box(2, 0, 1), Plain with { Target = double.NaN }),
        ("Method", "no limits on outputs", new Box(2, 0, 1), Paper with { Outputs = Model.AtMostZero(1) }),
        ("Method", "no whole numbers", new Box(2, 0, 1), Paper with { IntegerVariables = [0] }),
        ("Method", "no open bounds", new Box(1, 0, Infinity), Paper with { Start = [1] }),
    ];

    public static TheoryData<string> Methods => Model.Methods;

    private static OptimizerOptions Plain => new() { Budget = 10 };

    private static OptimizerOptions Paper => Plain with { Method = new ZoScgs() };

    [Theory]
    [MemberData(nameof(Methods))]
    public void Everything_at_once_is_solved_even_if_calls_fail(string method)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var calls = 0;
            double[] Failing(double[] x) => ++calls % 7 == 0 || x[2] == 1 ? [double.NaN, 0] : Everything.Results(x);

            foreach (var model in (Model[])[Everything, Everything with { Results = Failing }])
            {
                var best = model.With(method, seed).Solve();

                Assert.Equal((StopReason.Target, true), (best.Stop, best.Feasible));
                Assert.Equal([40, 0.001, 2, 4], best.X, (a, b) => Abs(a - b) < 0.024 * a);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_run_that_is_killed_again_and_again_resumes_to_the_same_answer_with_no_call_repeated(string method)
    {
        foreach (var deviations in (double[][])[[], [0.1, 0.05]])
        {
            var model = Everything with { Deviations = deviations, Options = Everything.Options with { Budget = 400 } };
            var (whole, broken, tape) = (model.With(method).Solve(), model.With(method), new Tape());

            foreach (var calls in (int[])[1, 2, 9, 40, 77, 131])
                broken.Solve(tape, calls);
            var resumed = broken.Solve(tape);

            Trial.Same(whole, resumed);
            Assert.Equal(whole.Outputs[0].Value, resumed.Outputs[0].Value);
            Assert.Equal(whole.Evaluations, broken.Calls.Count);
            Assert.Empty(tape.Entries().OfType<Entry.Restart>());
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Any_small_budget_is_kept_and_a_raised_one_goes_on(string method)
    {
        for (var budget = 1; budget < 70; budget += 1 + budget / 8)
        {
            var (model, tape) = (Everything.With(method), new Tape());

            var first = (model with { Options = model.Options with { Budget = budget } }).Solve(tape);

            Assert.Equal(Everything.Results(first.X), new[] { first.Value, first.Outputs[0].Value });
            Assert.Equal(StopReason.Target, model.Solve(tape).Stop);
        }
    }

    [Fact]
    public void A_journal_that_cannot_be_replayed_still_gives_an_answer_that_meets_the_limit()
    {
        var (model, tape) = (Designs.All["cantilever"].Model.With(), new Tape());
        var before = model.Solve(tape, calls: 200);
        tape = Tape.Of(tape.Lines.Select(line => line.Replace("\"slot\":0", "\"slot\":99", StringComparison.Ordinal)));

        var after = model.Solve(tape, calls: 1);

        Assert.Single(tape.Entries().OfType<Entry.Restart>());
        Assert.Equal((before.Value, true), (after.Value, after.Feasible));
    }

    [Fact]
    public void Only_a_run_that_needs_it_has_the_second_format_and_its_outputs_must_stay_the_same()
    {
        var (plain, stated) = (new Tape(), new Tape());
        plain.Run(Trial.Options("auto", budget: 5), Trial.Exact);
        Everything.With().Solve(stated, calls: 5);
        var renamed = Everything.Options with { Journal = stated, Outputs = [new("delay") { AtMost = 2.51 }] };

        Assert.Equal([1, 2], new[] { plain, stated }.Select(tape => ((Entry.Header)tape.Entries()[0]).Format));
        Assert.Throws<ArgumentException>("Outputs", () => new Search(Everything.Set, renamed));
    }

    [Fact]
    public void What_cannot_be_honoured_is_refused_with_the_reason()
    {
        Assert.All(Faults, fault => Assert.Contains(
            fault.Reason,
            Assert.Throws<ArgumentException>(fault.Key, () => new Search(fault.Set, fault.Options)).Message,
            StringComparison.Ordinal));
        Assert.Throws<ArgumentException>(
            "Outputs", () => Optimizer.Minimize(_ => 0, Everything.Set, Everything.Options));
    }
}
