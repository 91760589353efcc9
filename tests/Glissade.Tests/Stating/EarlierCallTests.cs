using Glissade.Numerics;
using Glissade.Recording;
using Glissade.Tests.Sets;

namespace Glissade.Tests.Stating;

public sealed class EarlierCallTests
{
    private static readonly Box Square = new(2, 0, 1);

    [Fact]
    public void Forty_earlier_calls_and_15_new_ones_solve_a_quadratic_of_five_variables() => Seeds.All(0, 1e-4, seed =>
    {
        var random = new Random(seed);
        var (target, rows) = (random.Vector(5, -0.8, 0.8), Seeds.Sample(_ => random.Vector(5, -1, 1), count: 10));
        double Loss(double[] x) => rows.Sum(row => Math.Pow(Vec.Dot(row, x.Plus(-1, target)), 2));
        var earlier =
            Seeds.Sample(_ => random.Vector(5, -1, 1), count: 40).Select(x => new EarlierCall(x, Loss(x))).ToList();

        var best = Optimizer.Minimize(
            x => Loss([.. x]), new Box(5, -1, 1), new() { Budget = 15, Seed = seed, Earlier = earlier });

        return best.Value / earlier.Min(call => call.Value);
    });

    [Fact]
    public void Calls_that_are_outside_or_incomplete_are_skipped_and_counted_and_none_costs_budget()
    {
        EarlierCall[] earlier =
        [
            new([0.2, 1], Bowl([0.2, 1])) { Outputs = [0] }, new([0.3, 0], Bowl([0.3, 0])) { Outputs = [0] },
            new([1.1, 0], -9) { Outputs = [0] }, new([0.5, 0.5], -9) { Outputs = [0] },
            new([0.5, 0], double.NaN) { Outputs = [0] }, new([0.5, 1], -9),
        ];
        var options = new OptimizerOptions
        {
            Budget = 1,
            Earlier = earlier,
            IntegerVariables = [1],
            Outputs = Model.AtMostZero(1),
        };

        var best = new Model(Square, x => [Bowl(x), 0], options).Solve();

        Assert.Contains("Earlier calls: 2 used, 4 skipped (2 outside the set, 2 without a value).", best.Notes);
        Assert.Equal((1, Bowl([0.3, 0])), (best.Evaluations, best.Value));
    }

    [Fact]
    public void Rounded_and_repeated_rows_reach_the_ledger_and_do_not_pass_for_noise()
    {
        EarlierCall[] rows = [.. Table(30).Select(call => new EarlierCall(call.X, Math.Round(call.Value, 4)))];
        var search = new Search(Square, new() { Budget = 200, Start = [1, 1], Earlier = [.. rows, .. rows] });
        Assert.Equal(60, search.Context.Ledger.Calls.Count());

        var best = Trial.Drive(search, (x, _) => Bowl(x));

        Assert.Equal((Noise.None, Bowl(best.X)), (best.Noise, best.Value));
        Assert.Equal(60, search.Context.Ledger.Calls.Count(call => call.IsEarlier));
    }

    [Fact]
    public void The_search_goes_on_from_the_best_of_them()
    {
        var table = Table(200);

        var best = new Model(Square, x => [Bowl(x)], new() { Budget = 6, Start = [1, 1], Earlier = table }).Solve();

        Assert.True(best.Value <= table.Min(call => call.Value));
        Assert.Equal(Bowl([1, 1]) - best.Value, best.Improvement);
    }

    [Fact]
    public void Calls_of_another_objective_are_dropped_with_a_note_and_never_become_the_answer()
    {
        EarlierCall[] stale = [.. Table(30).Select(call => new EarlierCall(call.X, -5 - call.Value))];

        var best = new Model(Square, x => [Bowl(x)], new() { Budget = 300, Earlier = stale }).Solve();

        Assert.Equal(0, best.Value, 1e-8);
        Assert.Contains(best.Notes, note => note.Contains("were not used", StringComparison.Ordinal));
    }

    [Fact]
    public void A_journal_that_cannot_be_replayed_hands_its_calls_on()
    {
        var (options, tape) = (Trial.Options("adaptive", budget: 400), new Tape());
        tape.Run(options, Trial.Exact, calls: 100);
        var calls = tape.Entries().OfType<Entry.Call>().ToList();
        tape = Tape.Of(tape.Lines.Select(line => line.Replace("\"slot\":0", "\"slot\":9", StringComparison.Ordinal)));

        var ledger = new Search(Tape.Cube, options with { Journal = tape }).Context.Ledger;

        Assert.InRange(ledger.Calls.Count(), 15, 100);
        Assert.All(ledger.Calls, call => Assert.Contains(calls, each =>
            call.IsEarlier && each.X!.SequenceEqual(call.Point) && (each.Value, each.Seed) == (call.Value, call.Seed)));
    }

    private static double Bowl(double[] x) => Math.Pow(Vec.Distance(x, [0.31, 0.43]), 2);

    private static EarlierCall[] Table(int count)
    {
        var random = new Random(1);
        var points = Enumerable.Range(0, count).Select(_ => new[] { random.NextDouble(), random.NextDouble() });
        return [.. points.Select(x => new EarlierCall(x, Bowl(x)))];
    }
}
