namespace Glissade.Solving;

/// <summary>One of the numbers that a call returns: its value, or an output.</summary>
/// <param name="Index">0 for the value, and then one for each output.</param>
internal readonly record struct Response(int Index)
{
    public static Response Value => default;

    public static Response Output(int output) => new(output + 1);

    public double Of(Call call) => Index == 0 ? call.Value : call.Outputs[Index - 1];
}
