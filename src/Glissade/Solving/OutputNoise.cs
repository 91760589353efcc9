using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// The noise in the limited outputs, as repeated calls show it. They make a run noisy even if its value is exact.
/// </summary>
internal sealed class OutputNoise(IReadOnlyList<Output> outputs)
{
    // As for the value: the level follows the last twenty repeats or so, and sums may differ by their rounding.
    private const double Memory = 0.95, SummationError = 2e-15;

    private readonly int[] limited = [.. Enumerable.Range(0, outputs.Count).Where(i => outputs[i].IsLimited)];
    private readonly double[] squares = new double[outputs.Count];
    private double weight;

    /// <summary>The standard deviation of a limited output over calls that repeat a point.</summary>
    public double Level(int output) => weight > 0 ? Math.Sqrt(squares[output] / weight) : 0;

    public bool Differ(Call earlier, Call later) => limited.Length > 0 && limited.Any(i =>
        Math.Abs(later.Outputs[i] - earlier.Outputs[i]) > SummationError * Math.Abs(later.Outputs[i]));

    /// <summary>The fewest significant digits of any limited output.</summary>
    public int FewestDigits(Call call) =>
        limited.Length > 0 ? limited.Min(i => Digits.Significant(call.Outputs[i])) : int.MaxValue;

    public void ObserveRepeat(Call earlier, Call later)
    {
        foreach (var i in limited)
            squares[i] = Memory * squares[i] + Math.Pow(later.Outputs[i] - earlier.Outputs[i], 2) / 2;
        weight = Memory * weight + 1;
    }
}
