using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Glissade.Native;

/// <summary>Writes the arrays of a fit, which may be long, as raw doubles in base 64. NaN stands for null.</summary>
internal sealed class FitResultWriter : JsonConverter<FitResult>
{
    public override FitResult Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();

    public override void Write(Utf8JsonWriter writer, FitResult value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        Raw("residuals", [.. value.Residuals]);
        Raw("predictions", [.. value.Predictions]);
        Raw("standard_errors", [.. value.StandardErrors.Select(error => error ?? double.NaN)]);
        Raw("correlation", [.. (value.Correlation ?? []).SelectMany(row => row).Select(cell => cell ?? double.NaN)]);
        writer.WriteStartArray("undetermined");
        foreach (var index in value.Undetermined)
            writer.WriteNumberValue(index);
        writer.WriteEndArray();
        if (value.DegreesOfFreedom is { } degrees)
            writer.WriteNumber("degrees_of_freedom", degrees);
        writer.WriteEndObject();

        void Raw(string name, double[] numbers) =>
            writer.WriteBase64String(name, MemoryMarshal.AsBytes(numbers.AsSpan()));
    }
}
