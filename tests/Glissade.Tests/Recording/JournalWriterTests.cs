using Glissade.Recording;

namespace Glissade.Tests;

public class JournalWriterTests
{
    private static readonly OptimizerOptions Options = Trial.Options("zo-scgs", budget: 200);
    private static readonly Solution Unrecorded = Trial.Drive(new Search(Tape.Cube, Options), Trial.Noisy);

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public void A_full_disk_costs_neither_the_answer_nor_what_was_written(int room)
    {
        var tape = new Tape { Room = room };

        var solution = tape.Run(Options, Trial.Noisy);

        Trial.Same(Unrecorded, solution);
        Assert.Contains(
            solution.Notes, note => note.Contains("incomplete (No space left on device)", StringComparison.Ordinal));
        Trial.Same(Unrecorded, new Tape(tape.ToArray()).Run(Options, Trial.Noisy));
    }

    [Fact]
    public void Once_there_is_room_again_the_journal_is_whole()
    {
        var tape = new Tape { Room = 5000 };

        var solution = tape.Run(Options, (x, seed) =>
        {
            tape.Room = tape.Calls < 150 ? tape.Room : long.MaxValue;
            return Trial.Noisy(x, seed);
        });

        Assert.DoesNotContain(solution.Notes, note => note.Contains("incomplete", StringComparison.Ordinal));
        Assert.Equal(tape.Lines.Length, tape.Entries().Length);
        Assert.Equal(Unrecorded.Evaluations, tape.Entries().OfType<Entry.Call>().Count());
    }

    [Fact]
    public void A_call_is_in_the_stream_with_its_point_before_the_next_begins()
    {
        var tape = new Tape();
        double[]? previous = null;

        tape.Run(Options, (x, seed) =>
        {
            Assert.Equal(previous, tape.Entries().OfType<Entry.Call>().LastOrDefault()?.X);
            return Trial.Exact(previous = x, seed);
        }, calls: 20);

        Assert.Equal(20, tape.Calls);
    }

    [Fact]
    public void Any_reason_and_any_finite_value_come_back_as_they_went_in()
    {
        var (tape, reason) = (new Tape(), "line\nline \"é\" \0 \u2028 😀");
        double[] values = [-0.0, double.Epsilon, 0.1 + 0.2, double.MaxValue];
        var writer = new JournalWriter(tape, isTorn: false);

        writer.Append(new Entry.Header(1, "0.1.0", 4, long.MinValue, Goal.Maximize, "auto", long.MaxValue));
        writer.Append(new Entry.Call(0, 0, 0, uint.MaxValue, Failure: reason, X: values));
        writer.Append(new Entry.Call(
            0, 0, 0, 0, Failure: Entry.Shorten("\ud83d" + string.Concat(Enumerable.Repeat("😀", 1 << 20)))));

        var calls = tape.Entries().OfType<Entry.Call>().ToArray();
        Assert.Equal(reason, calls[0].Failure);
        Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), calls[0].X!.Select(BitConverter.DoubleToInt64Bits));
        Assert.InRange(calls[1].Failure!.Length, 3000, 4000);
    }
}
