using System.Globalization;
using System.Text.Json;
using Glissade.Solving;

namespace Glissade.Tests.Explaining;

public sealed class HistoryTests
{
    private static readonly Box Square = new(2, 0, 1);

    [Theory]
    [InlineData("auto")]
    [InlineData("zo-scgs")]
    public void It_has_every_call_as_it_was_answered(string method)
    {
        List<(double[] X, int Seed, double Value)> made = [];
        double Objective(ReadOnlySpan<double> x, int seed)
        {
            made.Add(([.. x], seed, made.Count % 9 == 8 ? double.NaN : x[0] - x[1] * x[1]));
            return made.Count % 9 == 0 ? throw new InvalidOperationException("torn") : made[^1].Value;
        }

        var solution =
            Optimizer.Minimize(Objective, Square, Trial.Options(method, budget: 200) with { Goal = Goal.Maximize });

        var history = solution.History;
        Assert.Equal((made.Count, 0), (history.Count, history.Omitted));
        Assert.Equal(made.Select(call => call.X), history.Select(call => call.X));
        Assert.Equal(made.Select(call => (call.Seed, call.Value)), history.Select(call => (call.Seed, call.Value)));
        Assert.Contains("torn", history[8].Failure, StringComparison.Ordinal);
        Assert.Equal(made.Count, history[^1].Number);
        Assert.DoesNotContain("History", JsonSerializer.Serialize(solution), StringComparison.Ordinal);
    }

    [Fact]
    public void One_that_was_handed_out_stays_as_it_was()
    {
        var search = new Search(Square, new() { Budget = 100 });
        search.Ask()!.Tell(0, 7);
        var early = search.Solution.History;

        while (search.Ask() is { } batch)
            batch.Tell(0, 3);

        Assert.Equal(7, Assert.Single(early).Value);
        Assert.Equal(7, search.Solution.History[0].Value);
    }

    [Theory]
    [InlineData("auto", 5000)]
    [InlineData("zscg", 260)]
    public void It_is_bounded_and_counts_what_it_leaves_out(string method, long last)
    {
        var log = new CallLog(new Box(1000, 0, 1), Trial.Options(method, budget: 5000) with { HasShortHistory = true });

        for (var call = 0; call < 5000; call++)
            new Glissade.Recording.Entry.Call(0, 0, call, 0, Value: call, X: new double[1000]).AddTo(log);

        // A row takes 8,040 bytes, of 16 MB or, for the paper's methods, of 2 MB.
        Assert.InRange(log.History.Count, 260, 2086);
        Assert.Equal((5000, last), (log.History.Count + log.History.Omitted, log.History[^1].Number));
    }

    [Fact]
    public void It_goes_on_through_a_restart()
    {
        var options = new OptimizerOptions { Budget = 40, Journal = new Tape() };
        var first = Optimizer.Minimize(x => Math.Abs(x[0] - 0.3), Square, options);

        var second =
            Optimizer.Minimize(x => Math.Abs(x[0] - 0.3), Square, options with { Budget = 80, Start = [0.9, 0.9] });

        Assert.Contains(second.Notes, note => note.StartsWith("Replay does not match", StringComparison.Ordinal));
        Assert.Equal(second.Evaluations, second.History.Count);
        Assert.Equal(
            first.History.Select(call => call.X), second.History.Take(first.History.Count).Select(call => call.X));
    }

    [Fact]
    public void The_report_keeps_text_as_text_and_numbers_in_one_culture()
    {
        var space = new Space().WithChoice("<kind>", ["<a>", "b"]).WithReal("width", 0, 1);
        var solution = space.Minimize(
            p => Math.Pow(p.Get<double>("width") - 1.25, 2) + p.Get<string>("<kind>").Length, new() { Budget = 150 });
        CultureInfo.CurrentCulture = new("de-DE");

        var page = solution.Report("a<b");

        Assert.Matches("(?s)a&lt;b.*1.0625.*&lt;a&gt; is worse by 2.*width ≤ 1.*0.5 for each unit higher.*<svg", page);
        Assert.DoesNotMatch("<(script|a>|kind)|1,0625", page);
        Assert.Equal("de-DE", CultureInfo.CurrentCulture.Name);
    }
}
