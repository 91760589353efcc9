using System.Text;
using System.Text.RegularExpressions;
using Glissade.Recording;

namespace Glissade.Tests;

public partial class JournalReaderTests
{
    private static readonly OptimizerOptions Options = Trial.Options("zscg", budget: 60);

    private static readonly string[] OddValues =
    [
        "null", "-1", "0", "1e999", "-1e308", "\"NaN\"", "9223372036854775807", "2147483648", "0.5", "true", "[]", "{}",
        "[null]", "\"\\ud800\"", "\"restart\"", "\"resume\"", "\"converged\"", new string('[', 100),
    ];

    [Theory]
    [InlineData("name,value\n")]
    [InlineData("{\"kind\":\"call\"}\n")]
    [InlineData("\0\0\0")]
    public void Something_else_is_refused_and_left_as_it_is(string content)
    {
        var tape = new Tape(Encoding.UTF8.GetBytes(content));

        Assert.Throws<InvalidDataException>(() => tape.Run(Options, Trial.Exact));

        Assert.Equal(content.Length, tape.Length);
    }

    [Fact]
    public void A_later_format_is_refused_by_its_number()
    {
        var tape = Tape.Of(["""{"kind":"glissade-journal","format":4,"dimension":"many"}"""]);

        Assert.Contains(
            "format 4", Assert.Throws<InvalidDataException>(tape.Entries).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Keys_of_a_later_release_and_other_spacing_and_line_ends_change_nothing()
    {
        var original = new Tape();
        var solution = original.Run(Options, Trial.Noisy);

        var tape = Tape.Of(original.Lines.Select(line => line[..^1].Replace("\":", "\": ") + ", \"node\": [7]}\r"));

        Trial.Same(solution, tape.Run(Options, Trial.Noisy));
        Assert.Equal(0, tape.Calls);
    }

    [Fact]
    public void An_endless_line_is_passed_over_in_bounded_memory()
    {
        var original = new Tape();
        var solution = original.Run(Options, Trial.Exact);
        var tape = new Tape([.. original.ToArray(), .. new byte[20 << 20], (byte)'\n']) { Position = 0 };
        var reader = new JournalReader(tape);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(original.Lines.Length, reader.Entries().Count());

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        Assert.Equal((1, solution.Evaluations), (reader.DamagedLines, reader.Calls));
    }

    [Fact]
    public void A_damaged_journal_is_refused_or_leads_to_an_answer_within_the_set_and_the_budget()
    {
        var sound = new Tape();
        sound.Run(Options with { Budget = 20 }, Trial.Noisy);
        sound.Run(Options with { Method = new Zscg { Batch = 1 } }, Trial.Noisy, calls: 20);
        var answered = 0;

        for (var seed = 0; seed < 1000; seed++)
        {
            var (random, lines) = (new Random(seed), sound.Lines.ToList());
            for (var blows = random.Next(1, 4); blows > 0; blows--)
                Damage(lines, random);
            var tape = Tape.Of(lines);
            try
            {
                var solution = tape.Run(Options with { Method = new Zscg { Batch = 1 } }, Trial.Noisy);
                Assert.True(solution.Evaluations <= Options.Budget && Tape.Cube.Contains(solution.X), $"seed {seed}");
                answered++;
            }
            catch (Exception error) when (error is InvalidDataException || error.GetType() == typeof(ArgumentException))
            {
                Assert.Equal(0, tape.Calls);
            }
        }
        Assert.InRange(answered, 800, 1000);
    }

    private static void Damage(List<string> lines, Random random)
    {
        // The rare kinds of line would otherwise be spared.
        var rare = lines.Index().Where(pair => !Regex.IsMatch(pair.Item, "^.{9}(call|answer)")).ToArray();
        var at = random.Next(4) == 0 && rare.Length > 1
            ? rare[random.Next(1, rare.Length)].Index
            : random.Next(lines.Count);
        var (line, place) = (lines[at], random.Next(lines[at].Length));
        switch (random.Next(7))
        {
            case 0:
                lines.RemoveAt(at);
                break;
            case 1:
                lines.Insert(random.Next(lines.Count), line);
                break;
            case 2:
                lines[at] = line[..place];
                break;
            case 3:
                lines[at] = line.Insert(place, ((char)random.Next(256)).ToString());
                break;
            default:
                var odd = OddValues[random.Next(OddValues.Length)];
                if (Value().Matches(line) is [_, ..] values && values[random.Next(values.Count)] is var value)
                    lines[at] = line[..value.Index] + odd + line[(value.Index + value.Length)..];
                break;
        }
    }

    [GeneratedRegex(@"(?<=[:\[])[^,{}\[\]]+")]
    private static partial Regex Value();
}
