using System.Text.Json;
using System.Text.Json.Serialization;

namespace Glissade.Native;

/// <summary>What crosses the interface as text. NaN and the infinities are written as strings.</summary>
[JsonSourceGenerationOptions(
    Converters = [typeof(FitResultWriter), typeof(NoParameters)],
    IncludeFields = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    RespectRequiredConstructorParameters = true,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(SetSpec))]
[JsonSerializable(typeof(SearchSpec))]
[JsonSerializable(typeof(Solution))]
[JsonSerializable(typeof(Snapshot))]
[JsonSerializable(typeof(Explanation))]
[JsonSerializable(typeof(HistoryTexts))]
[JsonSerializable(typeof(ReportSpec))]
[JsonSerializable(typeof(StudyRequest))]
[JsonSerializable(typeof(Recording.Entry.Experiment[]))]
internal sealed partial class Json : JsonSerializerContext;

/// <summary>The caller keeps its own names, so a solution has none to write.</summary>
internal sealed class NoParameters : JsonConverter<Parameters>
{
    public override Parameters Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();

    public override void Write(Utf8JsonWriter writer, Parameters value, JsonSerializerOptions options) =>
        writer.WriteNullValue();
}
