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
    // A character of a label takes at most so many bytes, as in \u00e9.
    private const int EscapedSize = 6;

    /// <summary>The most bytes that a request for a point of this length can take.</summary>
    public static int RequestSize(int dimension, IReadOnlyList<NamedChoice> choices) => 96 + 28 * dimension
        + choices.Sum(choice => EscapedSize * (choice.Name.Length + choice.Labels.Max(label => label.Length)));

    public static void WriteRequest(IBufferWriter<byte> output, long id, Call call, ObjectiveSpec spec)
    {
        var (choices, numbers) = (spec.Choices, call.Point.Length - spec.Choices.Count);
        var line = output.GetSpan(RequestSize(call.Point.Length, choices));
        Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{{\"id\": {id}, \"x\": [", out var length);
        for (var i = 0; i < numbers; i++)
        {
            if (i > 0)
                line[length++] = (byte)',';
            length += spec.Whole.Contains(i)
                ? NumberText.WriteWhole(call.Point[i], line[length..])
                : NumberText.Write(call.Point[i], line[length..]);
        }
        var chosen = choices.Count == 0 ? "" : $", \"choices\": {{{Chosen(choices, call.Point[numbers..])}}}";
        Utf8.TryWrite(
            line[length..], CultureInfo.InvariantCulture, $"], \"seed\": {call.Seed}{chosen}}}\n", out var rest);
        output.Advance(length + rest);
    }

    /// <summary>Null for other output: a reply is an object with an id, and with a result or an error.</summary>
    public static (long Id, Outcome Outcome)? ReadReply(
        ReadOnlySpan<byte> line, IReadOnlyList<OutputSpec>? outputs = null, Returns wanted = Returns.Value)
    {
        line = line[Ascii.Trim(line)];
        line = line[(line.LastIndexOf((byte)'\r') + 1)..]; // A progress bar overwrites its line.
        line = line.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line;
        if (!line.StartsWith("{"u8) || line.IndexOf("\"id\""u8) < 0)
            return null;
        try
        {
            return ReadJson(line, line, outputs ?? [], wanted);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return ReadNearJson(line, outputs ?? [], wanted);
        }
    }

    private static string Chosen(IReadOnlyList<NamedChoice> choices, double[] codes)
    {
        static string Text(string text) => $"\"{JsonEncodedText.Encode(text)}\"";
        return string.Join(", ", choices.Zip(codes, (own, code) => $"{Text(own.Name)}: {Text(own.Labels[(int)code])}"));
    }

    private static (long, Outcome)? ReadJson(
        ReadOnlySpan<byte> json, ReadOnlySpan<byte> asPrinted, IReadOnlyList<OutputSpec> outputs, Returns wanted)
    {
        double[]? given = outputs.Count > 0 ? [.. outputs.Select(_ => double.NaN)] : null;
        var reader = new Utf8JsonReader(json);
        var (id, result, error, standardError) = ((long?)null, (Outcome?)null, (string?)null, (double?)null);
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
            else if (KindOf(key) is { } kind)
                result = kind == wanted ? ReadResult(reader, kind) : result ?? Unwanted(kind, wanted);
            else if (key.ValueTextEquals("error"u8) && !isNothing)
                error = JsonElement.ParseValue(ref reader).ToString();
            else if (key.ValueTextEquals("standard_error"u8) && isNumber)
                standardError = reader.GetDouble();
            else if (key.ValueTextEquals("outputs"u8) && given is not null)
                ReadOutputs(JsonElement.ParseValue(ref reader), outputs, given);
            reader.Skip();
        }
        if (id is null || (result is null && error is null))
            return null;
        if (!string.IsNullOrEmpty(error))
            return (id.Value, Outcome.Failed($"the worker reported an error: {Wording.Excerpt(error, 1000)}"));
        var outcome = result ?? Unusable(wanted);
        var missing = outputs.Where((each, i) => each.Output.IsRequired && !double.IsFinite(given![i]));
        if (outcome.Failure is null && missing.FirstOrDefault()?.Output.Name is { } name)
            outcome = Outcome.Failed($"the worker's reply has no finite \"{name}\" in its \"outputs\"");
        if (standardError is not null && wanted != Returns.Value)
            outcome = Outcome.Failed("the worker gave a \"standard_error\", but a [fit] takes none");
        return (id.Value, outcome.Failure is { } fault
            ? Outcome.Failed($"{fault}: {Excerpt(asPrinted)}")
            : outcome with { Outputs = given, StandardError = standardError });
    }

    private static Returns? KindOf(Utf8JsonReader key) =>
        key.ValueTextEquals("value"u8) ? Returns.Value
        : key.ValueTextEquals("residuals"u8) ? Returns.Residuals
        : key.ValueTextEquals("predictions"u8) ? Returns.Predictions
        : null;

    private static Outcome ReadResult(Utf8JsonReader reader, Returns kind)
    {
        if (kind == Returns.Value)
        {
            var value = reader.TokenType == JsonTokenType.Number ? reader.GetDouble() : double.NaN;
            return double.IsFinite(value) ? new(value) : Unusable(kind);
        }
        if (reader.TokenType != JsonTokenType.StartArray)
            return Unusable(kind);
        List<double> numbers = [];
        while (reader.Read() && reader.TokenType is JsonTokenType.Number or JsonTokenType.Null)
            numbers.Add(reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble());
        return reader.TokenType == JsonTokenType.EndArray ? Outcome.OfFit([.. numbers]) : Unusable(kind);
    }

    private static Outcome Unusable(Returns kind) => Outcome.Failed(kind == Returns.Value
        ? "the worker's value was not a finite number"
        : $"the worker's {Wording.Word(kind)} were not a plain list of numbers");

    private static Outcome Unwanted(Returns given, Returns wanted)
    {
        var cause = wanted switch
        {
            Returns.Value => "the problem has no [fit]",
            Returns.Residuals => "the problem is a [fit] without 'observed'",
            _ => "the problem is a [fit] with 'observed'",
        };
        return Outcome.Failed(
            $"the worker gave \"{Wording.Word(given)}\", but {cause}, which needs \"{Wording.Word(wanted)}\"");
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
    private static (long, Outcome)? ReadNearJson(
        ReadOnlySpan<byte> line, IReadOnlyList<OutputSpec> outputs, Returns wanted)
    {
        var text = Encoding.UTF8.GetString(line);
        try
        {
            var repaired = StringOrBareWord().Replace(text, match => match.Value[0] == '"' ? match.Value : "null");
            return ReadJson(Encoding.UTF8.GetBytes(repaired), line, outputs, wanted);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            if (Id().Match(text) is not { Success: true } id || !ResultOrError().IsMatch(text))
                return null;
            var fault =
                line.Length >= LineReader.MaxBytes ? $"is longer than the limit of {LineReader.MaxBytes >> 20} MB"
                : DecimalComma().IsMatch(text) ? "has a comma where JSON needs a decimal point"
                : "is not JSON";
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

    [GeneratedRegex("\"(value|residuals|predictions|error)\" *:")]
    private static partial Regex ResultOrError();

    [GeneratedRegex("\"value\" *: *-?[0-9]+,[0-9]")]
    private static partial Regex DecimalComma();
}
