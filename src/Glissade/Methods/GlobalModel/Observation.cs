namespace Glissade.Methods.GlobalModel;

/// <summary>The mean of some calls at a point, or a point whose calls are still out.</summary>
/// <param name="Point">In the domain's coordinates.</param>
/// <param name="Features">What the kernel sees of it.</param>
/// <param name="Responses">The value and the excess over each limit. NaN if the calls failed.</param>
/// <param name="Scenario">The same for all whose calls had the same seeds.</param>
/// <param name="Calls">How many.</param>
internal sealed record Observation(double[] Point, double[] Features, double[] Responses, long Scenario, int Calls)
{
    /// <summary>The mean weight of those calls.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The variance of its own noise, as a share of that of one call.</summary>
    public double NoiseShare => 1 / (Calls * Weight);

    public bool HasFailed => double.IsNaN(Responses[0]);
}
