using Glissade.Numerics;

namespace Glissade.Solving;

/// <summary>
/// How much a call counts, by the standard error that it has stated: about the inverse of its variance, and 1 on
/// average. A simulator's estimate of its own error may follow the luck of its value, as when a rare loss raises both.
/// Weights would then hide that loss, so they are given up once the calls show it.
/// </summary>
internal sealed class CallWeights(NoiseModel noise, ValueScale scale)
{
    // Errors up to the first multiple of this quantile of the latest count alike, since each is only an estimate.
    private const double AlikeUpTo = 2, LowQuantile = 0.2, LeastWeight = 1e-6;
    private const int Latest = 60;

    // Successive calls bear witness if their errors differ by this factor, and their values by no more than luck.
    private const double WitnessRatio = 1.5;

    // A weighted mean that rests on fewer calls than this (Kish, 1965) does not show its own error.
    private const int FewestEffective = 4;

    private readonly Queue<double> errors = [];
    private (double Full, double MeanWeight)? standard;
    private Call? previous;
    private long witnesses, balance;

    /// <summary>Whether any call has stated an error. Any thread may set it.</summary>
    public bool AreStated { get; set; }

    /// <summary>Whether the call with the larger error has had the higher value too often, or the lower.</summary>
    public bool FollowValues => Math.Abs(balance) > Significance.Likely * Math.Sqrt(witnesses);

    public bool AreInUse => errors.Count > 0 && noise.IsNoisy && !FollowValues;

    /// <summary>Null for what cannot be a standard error, such as the NaN that a sample of one gives.</summary>
    public static double? Usable(double? error) => error is >= 0 and < double.PositiveInfinity ? error : null;

    /// <summary>
    /// Values at one point, changed so that their plain mean is the weighted one, and their spread gives its error by
    /// the jackknife (Hinkley, 1977). A failure stays NaN.
    /// </summary>
    public static double[] PseudoValues(double[] values, double[] weights)
    {
        int[] answered = [.. Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i]))];
        if (Array.TrueForAll(answered, i => weights[i] == weights[answered[0]]))
            return values;
        var total = answered.Sum(i => weights[i]);
        var mean = answered.Sum(i => weights[i] / total * values[i]);
        double Pull(int i) => (answered.Length - 1) * weights[i] / (total - weights[i]) * (values[i] - mean);
        var offset = mean - answered.Average(Pull);
        return [.. values.Select((_, i) => offset + Pull(i))];
    }

    public void Observe(Call call)
    {
        if (call.StandardError is not { } error)
            return;
        if (previous is { StandardError: { } before } && Math.Max(error, before) is var larger
            && larger > WitnessRatio * Math.Min(error, before)
            && Math.Abs(call.Value - previous.Value) <= Significance.Sure * scale.SizeFromUser(larger))
        {
            balance += Math.Sign(error - before) * Math.Sign(call.Value - previous.Value);
            witnesses++;
        }
        (previous, standard) = (call, null);
        if (error > 0)
            errors.Enqueue(error);
        if (errors.Count > Latest)
            errors.Dequeue();
    }

    /// <summary>A call that states no error has the weight 1.</summary>
    public double Of(double? error)
    {
        if (error is null || !AreInUse)
            return 1;
        if (standard is null && AlikeUpTo * Statistics.Quantile(errors, LowQuantile) is var full)
            standard = (full, errors.Average(each => Share(each, full)));
        return Share(error.Value, standard!.Value.Full) / standard.Value.MeanWeight;
    }

    /// <summary>For a mean that is tested or reported: the pseudo-values if they will do, or else the same.</summary>
    public double[] Pooled(double[] values, IEnumerable<double?> stated)
    {
        if (!AreInUse)
            return values;
        double[] weights = [.. values.Zip(stated, (value, error) => double.IsNaN(value) ? 0 : Of(error))];
        var effective = Math.Pow(weights.Sum(), 2) / Vec.Dot(weights, weights);
        return effective >= FewestEffective ? PseudoValues(values, weights) : values;
    }

    private static double Share(double error, double full) => Math.Clamp(Math.Pow(full / error, 2), LeastWeight, 1);
}
