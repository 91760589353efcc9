using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public sealed class ProtocolTests
{
    [Theory]
    [InlineData("""{"id": 7, "value": -1520.25}""", -1520.25)]
    [InlineData("\uFEFF{\"value\":1e-3,\"id\":7.0}  ", 0.001)]
    [InlineData("""{"id": 7, "error": null, "value": 2, "more": {"id": 8, "value": [NaN, -Infinity]}}""", 2)]
    [InlineData("50%\r{\"id\": 7, \"value\": 3, \"error\": \"\"}", 3)]
    public void A_reply_gives_its_value(string line, double value) => Assert.Equal((7, new(value)), Read(line));

    [Theory]
    [InlineData("""{"id": 7, "error": "NaN in \"step\" 3", "value": NaN}""", "NaN in \"step\" 3")]
    [InlineData("""{"id": 7, "error": {"code": 4}, "value": 1}""", "\"code\": 4")]
    [InlineData("""{"id": 7, "value": -Infinity}""", "not a finite number")]
    [InlineData("""{"id": 7, "value": -nan}""", "not a finite number")]
    [InlineData("""{"id": 7, "value": 1e999}""", "not a finite number")]
    [InlineData("""{"id": 7, "value": "1.5"}""", "not a finite number")]
    [InlineData("""{"id": 7, "value": 1,5}""", "has a comma")]
    [InlineData("""{"id": 7, "value": 1.5""", "is not JSON")]
    public void A_reply_without_a_number_fails_its_call(string line, string reason)
    {
        var (id, outcome) = Read(line)!.Value;

        Assert.Equal(7, id);
        Assert.Contains(reason, outcome.Failure);
    }

    [Theory]
    [InlineData("1.5")]
    [InlineData("""{"value": 1.5}""")]
    [InlineData("""{"id": 7, "x": [1.0], "seed": 3}""")]
    [InlineData("""debug: {"id": 7, "value": 1.5}""")]
    public void Any_other_line_is_chatter(string line) => Assert.Null(Read(line));

    [Fact]
    public void A_damaged_reply_never_throws_and_never_gives_a_value_that_is_not_finite()
    {
        var reply = """{"id": 7, "value": -1.5e3, "error": null, "note": ["\u00e9\ud83d", NaN]}"""u8.ToArray();
        foreach (var line in Damage.Of(reply, count: 3000))
        {
            if (Protocol.ReadReply(line) is var (_, outcome))
                Assert.Equal(outcome.Failure is null, double.IsFinite(outcome.Value));
        }
    }

    [Fact]
    public void Every_number_reaches_the_program_exactly()
    {
        var random = new Random(1);
        var drawn = Enumerable.Range(0, 3000)
            .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)));
        double[] point = [40, -1e-5, 1.25e-30, 1e22, double.Epsilon, double.MinValue, .. drawn.Where(double.IsFinite)];
        var line = new ArrayBufferWriter<byte>();

        Protocol.WriteRequest(line, 7, new(point, int.MaxValue, _ => { }), new WorkerSpec([]));

        Assert.StartsWith("""{"id": 7, "x": [40.0,""", Encoding.UTF8.GetString(line.WrittenSpan));
        Assert.Equal(point, JsonElement.Parse(line.WrittenSpan).GetProperty("x").Deserialize<double[]>());
        Assert.Equal(point, point.Select(x => double.Parse(NumberText.Text(x), CultureInfo.InvariantCulture)));
        Assert.Equal("-0.00001", NumberText.Text(-1e-5));
    }

    private static (long Id, Outcome Outcome)? Read(string line) => Protocol.ReadReply(Encoding.UTF8.GetBytes(line));
}
