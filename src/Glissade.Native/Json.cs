using System.Text.Json.Serialization;

namespace Glissade.Native;

/// <summary>What crosses the interface as text. NaN and the infinities are written as strings.</summary>
[JsonSourceGenerationOptions(
    Converters = [typeof(FitResultWriter)],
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
internal sealed partial class Json : JsonSerializerContext;
