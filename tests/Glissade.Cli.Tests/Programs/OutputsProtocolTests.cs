using System.Buffers;
using System.Text;
using Glissade.Cli.Problems;
using Glissade.Cli.Programs;

namespace Glissade.Cli.Tests;

public class OutputsProtocolTests
{
    private static readonly OutputSpec[] Outputs = [new(new("wait") { AtMost = 5 }, null), new(new("idle"), null)];

    [Theory]
    [InlineData("""{"id": 1, "value": 2, "outputs": {"idle": 3, "other": [1], "wait": 4.5}}""", 3)]
    [InlineData("""{"outputs": {"wait": 4.5, "value": 9}, "id": 1, "value": 2}""", double.NaN)]
    [InlineData("""{"id": 1, "value": 2, "outputs": {"wait": 4.5, "idle": NaN}}""", double.NaN)]
    public void Outputs_are_read_by_name_and_one_without_a_limit_may_be_absent(string reply, double idle)
    {
        var outcome = Read(reply);

        Assert.Equal((2, 4.5, idle), (outcome.Value, outcome.Outputs![0], outcome.Outputs[1]));
    }

    [Theory]
    [InlineData("""{"id": 1, "value": 2}""")]
    [InlineData("""{"id": 1, "value": 2, "outputs": [4.5, 3]}""")]
    [InlineData("""{"id": 1, "value": 2, "outputs": {"wait": Infinity}}""")]
    [InlineData("""{"id": 1, "value": 2, "outputs": {"wait": "4.5"}}""")]
    public void A_reply_without_a_limited_output_fails_its_call(string reply) =>
        Assert.Contains("no finite \"wait\"", Read(reply).Failure, StringComparison.Ordinal);

    [Theory]
    [InlineData("0.25", 0.25)]
    [InlineData("null", null)]
    [InlineData("NaN", null)]
    [InlineData("\"unknown\"", null)]
    public void A_standard_error_is_taken_if_it_is_a_number(string error, double? expected) => Assert.Equal(
        new(2, expected),
        Read($$"""{"id": 1, "standard_error": {{error}}, "outputs": {"wait": 4}, "value": 2}""").Reading);

    [Fact]
    public void A_whole_variable_is_written_without_a_point()
    {
        var line = new ArrayBufferWriter<byte>();

        HashSet<int> whole = [0, 2];
        Protocol.WriteRequest(line, 1, new([4, 4, -2e15], 0, _ => { }), new WorkerSpec([]) { Whole = whole });

        Assert.Contains(
            "[4,4.0,-2000000000000000]", Encoding.UTF8.GetString(line.WrittenSpan), StringComparison.Ordinal);
    }

    private static Outcome Read(string reply) =>
        Protocol.ReadReply(Encoding.UTF8.GetBytes(reply), Outputs)!.Value.Outcome;
}
