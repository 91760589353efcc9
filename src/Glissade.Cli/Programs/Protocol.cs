using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Glissade.Cli.Problems;

namespace Glissade.Cli.Programs;

/// <summary>The lines of JSON that pass between the tool and a worker.</summary>
internal static partial class Protocol
{
    /// <summary>The most bytes that a request for a point of this length can take.</summary>
    public static int RequestSize(int dimension) => 64 + 28 * dimension;

    public static void WriteRequest(IBufferWriter<byte> output, long id, Call call, IReadOnlySet<int>? whole = null)
    {
        var line = output.GetSpan(RequestSize(call.Point.Length));
        Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{{\"id\": {id}, \"x\": [", out var length);
        for (var i = 0; i < call.Point.Length; i++)
        {
            length += whole?.Contains(i) == true
                ? NumberText.WriteWhole(call.Point[i], line[length..])
                : NumberText.Write(call.Point[i], line[length..]);
            line[length++] = (byte)',';
        }
        length--;
        Utf8.TryWrite(line[length..], CultureInfo.InvariantCulture, $"], \"seed\": {call.Seed}}}\n", out var rest);
        output.Advance(length + rest);
    }

    /// <summary>Null for other output: a reply is an object with an id, and with a value or an error.</summary>
    public static (long Id, Outcome Outcome)? ReadReply(
        ReadOnlySpan<byte> line, IReadOnlyList<OutputSpec>? outputs = null)
    {
        line = line[Ascii.Trim(line)];
        line = line[(line.LastIndexOf((byte)'\r') + 1)..]; // A progress bar overwrites its line.
        line = line.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line;
        if (!line.StartsWith("{"u8) || line.IndexOf("\"id\""u8) < 0)
            return null;
        try
        {
            return ReadJson(line, line, outputs ?? []);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return ReadNearJson(line, outputs ?? []);
        }
    }

    private static (long, Outcome)? ReadJson(
        ReadOnlySpan<byte> json, ReadOnlySpan<byte> asPrinted, IReadOnlyList<OutputSpec> outputs)
    {
        double[]? given = outputs.Count > 0 ? [.. outputs.Select(_ => double.NaN)] : null;
        var reader = new Utf8JsonReader(json);
        var (id, value, error) = ((long?)null, (double?)null, (string?)null);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader;
            reader.Read();
            var isNumber = reader.TokenType == JsonTokenType.Number;
            var isNothing = reader.TokenType is JsonTokenType.Null or JsonTokenType.False;
            // Languages with one type of number write the id as 7.0 or 1e+05.
            if (key.ValueTextEquals("id"u8) && isNumber && double.IsInteger(reader.GetDouble()))
                id = (long)reader.GetDouble();
            else if (key.ValueTextEquals("value"u8))
                value = isNumber ? reader.GetDouble() : double.NaN;
            else if (key.ValueTextEquals("error"u8) && !isNothing)
                error = JsonElement.ParseValue(ref reader).ToString();
            else if (key.ValueTextEquals("outputs"u8) && given is not null)
                ReadOutputs(JsonElement.ParseValue(ref reader), outputs, given);
            reader.Skip();
        }
        if (id is null || (value is null && error is null))
            return null;
        if (value is { } number && double.IsFinite(number) && string.IsNullOrEmpty(error))
        {
            var missing = outputs.Where((each, i) => each.Output.IsLimited && !double.IsFinite(given![i]));
            return (id.Value, missing.FirstOrDefault()?.Output.Name is { } name
                ? Outcome.Failed(
                    $"the worker's reply has no finite \"{name}\" in its \"outputs\": {Excerpt(asPrinted)}")
                : new(number, Outputs: given));
        }
        return (id.Value, Outcome.Failed(string.IsNullOrEmpty(error)
            ? $"the worker's value was not a finite number: {Excerpt(asPrinted)}"
            : $"the worker reported an error: {Wording.Excerpt(error, 1000)}"));
    }

    private static void ReadOutputs(JsonElement named, IReadOnlyList<OutputSpec> outputs, double[] values)
    {
        for (var i = 0; i < values.Length && named.ValueKind == JsonValueKind.Object; i++)
        {
            if (named.TryGetProperty(outputs[i].Output.Name, out var value) && value.ValueKind == JsonValueKind.Number)
                values[i] = value.GetDouble();
        }
    }

    /// <summary>Python and C print NaN bare. A reply that is broken in any other way fails its call.</summary>
    private static (long, Outcome)? ReadNearJson(ReadOnlySpan<byte> line, IReadOnlyList<OutputSpec> outputs)
    {
        var text = Encoding.UTF8.GetString(line);
        try
        {
            var repaired = StringOrBareWord().Replace(text, match => match.Value[0] == '"' ? match.Value : "null");
            return ReadJson(Encoding.UTF8.GetBytes(repaired), line, outputs);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            if (Id().Match(text) is not { Success: true } id || !ValueOrError().IsMatch(text))
                return null;
            var fault = DecimalComma().IsMatch(text) ? "has a comma where JSON needs a decimal point" : "is not JSON";
            return (long.Parse(id.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
                Outcome.Failed($"the worker's reply {fault}: {Excerpt(line)}"));
        }
    }

    private static string Excerpt(ReadOnlySpan<byte> line) => Wording.Excerpt(Encoding.UTF8.GetString(line), 200);

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.?)*"?|[-+]?(?i:nan(\(\w*\))?|inf(inity)?|∞)
        """)]
    private static partial Regex StringOrBareWord();

    [GeneratedRegex("\"id\" *: *([0-9]{1,18})")]
    private static partial Regex Id();

    [GeneratedRegex("\"(value|error)\" *:")]
    private static partial Regex ValueOrError();

    [GeneratedRegex("\"value\" *: *-?[0-9]+,[0-9]")]
    private static partial Regex DecimalComma();
}
