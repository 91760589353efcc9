namespace Glissade.Solving;

/// <summary>
/// What the responses of a call mean: a value to lower, and for each limit on an output an excess g to keep at or
/// below zero. An output that is limited on both sides has two limits.
/// </summary>
internal sealed class Criterion
{
    // No call would hit a single number, so equal limits are this share of their size, or of 1, apart.
    private const double EqualityTolerance = 1e-6;

    private readonly (int Output, double Sign, double Bound)[] limits;

    // For each limit, the power of two that makes its excesses moderate. Zero until some excess has shown their size.
    private readonly double[] factors;

    public Criterion(IReadOnlyList<Output> outputs)
    {
        Outputs = [.. outputs];
        limits = [.. Outputs.SelectMany(LimitsOf)];
        factors = Array.ConvertAll(limits, limit => FactorFor(limit.Bound));
    }

    public IReadOnlyList<Output> Outputs { get; }

    public int LimitCount => limits.Length;

    public int OutputOf(int limit) => limits[limit].Output;

    /// <summary>g: how far the limit is broken, and negative where it holds.</summary>
    public double Excess(int limit, ReadOnlySpan<double> outputs) =>
        SizeOf(limit, limits[limit].Sign * (outputs[OutputOf(limit)] - limits[limit].Bound));

    /// <summary>A change in a limit's output, in the units of its excess.</summary>
    public double SizeOf(int limit, double change) => factors[limit] is 0 or 1
        ? change
        : Math.Clamp(factors[limit] * change, double.MinValue, double.MaxValue);

    /// <summary>The value, and then every g.</summary>
    public double[] Responses(double value, ReadOnlySpan<double> outputs)
    {
        var responses = new double[1 + LimitCount];
        responses[0] = value;
        for (var j = 0; j < LimitCount; j++)
            responses[j + 1] = Excess(j, outputs);
        return responses;
    }

    /// <summary>The sum of the broken limits' excesses, each as a share of its limit. Zero if all are met.</summary>
    public double Violation(ReadOnlySpan<double> outputs)
    {
        var total = 0.0;
        for (var j = 0; j < LimitCount; j++)
            total += Violation(j, Excess(j, outputs));
        return total;
    }

    public Rank RankOf(double value, ReadOnlySpan<double> outputs) =>
        double.IsNaN(value) ? Rank.Worst : new(Violation(outputs), value);

    public Rank RankOf(Call call) => RankOf(call.Value, call.Outputs);

    /// <summary>The same for <see cref="Responses"/>, which may be means or predictions.</summary>
    public Rank RankOf(ReadOnlySpan<double> responses)
    {
        var total = 0.0;
        for (var j = 0; j < LimitCount; j++)
            total += Violation(j, responses[j + 1]);
        return double.IsNaN(responses[0]) ? Rank.Worst : new(total, responses[0]);
    }

    /// <summary>The first limited output that is absent or not finite.</summary>
    public Output? Missing(ReadOnlySpan<double> outputs)
    {
        foreach (var (output, _, _) in limits)
        {
            if (output >= outputs.Length || !double.IsFinite(outputs[output]))
                return Outputs[output];
        }
        return null;
    }

    /// <summary>A limit of zero takes its scale from the first output that differs from it.</summary>
    public void Calibrate(ReadOnlySpan<double> outputs)
    {
        for (var j = 0; j < LimitCount; j++)
            factors[j] = factors[j] > 0 ? factors[j] : FactorFor(outputs[OutputOf(j)]);
    }

    private static double FactorFor(double size) => size == 0 ? 0 : Math.ScaleB(1, ValueScale.ShiftFor(size));

    private double Violation(int limit, double excess) =>
        Math.Max(excess, 0) / (limits[limit].Bound is not 0 and var bound ? SizeOf(limit, Math.Abs(bound)) : 1);

    private static IEnumerable<(int Output, double Sign, double Bound)> LimitsOf(Output output, int index)
    {
        var room = output.AtLeast == output.AtMost ? EqualityTolerance * Math.Max(Math.Abs(output.AtMost ?? 0), 1) : 0;
        if (output.AtLeast is { } least)
            yield return (index, -1, least - room);
        if (output.AtMost is { } most)
            yield return (index, 1, most + room);
    }
}
