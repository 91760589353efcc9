using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Estimators;

/// <summary>
/// One chunk of a batch: calls that each give, alone or in pairs, a sample of the gradient at one point. It holds a row
/// for every sample, so its capacity bounds the memory of a batch of any size.
/// </summary>
internal abstract class Samples(SolverContext context, int callsPerSample) : Probes
{
    private readonly int dimension = context.Domain.Dimension;
    private double[] rows = [];
    private RandomKey random;
    private long first;

    /// <summary>Rows that fit a core's cache, or more to keep many workers busy, but no more than fill 32 MB.</summary>
    public int Capacity { get; } = Math.Min(
        Math.Max(Math.Clamp((1 << 15) / context.Domain.Dimension, 32, 2048),
            context.Options.BatchWidth / callsPerSample ?? 0),
        (1 << 22) / context.Domain.Dimension + 1);

    public override bool IsDirect => true;

    public int CallsPerSample => callsPerSample;

    /// <summary>About how many times a sample's second moment exceeds that of the true stochastic gradient.</summary>
    public abstract int VarianceFactor { get; }

    /// <summary>How far a typical probe lies from the point, in units of γ.</summary>
    public virtual double Stride => 1;

    /// <summary>Sets the point, and the distance γ of the probes from it.</summary>
    public abstract void Aim(ReadOnlySpan<double> point, double smoothing);

    /// <summary>Becomes the samples from number <paramref name="from"/> on. Each is a function of its number.</summary>
    public virtual void Open(RandomKey key, long from, int count)
    {
        (random, first, Count) = (key, from, count * CallsPerSample);
        if (count * dimension > rows.Length)
            rows = new double[Math.Min(2 * count, Capacity) * dimension];
    }

    /// <summary>Adds a sample to a sum. False, with nothing added, if one of its calls failed.</summary>
    public abstract bool TryAdd(int sample, Span<double> sum);

    /// <summary>Completes a sum of samples.</summary>
    public abstract void Finish(Span<double> sum);

    protected RandomKey Key(int sample) => random[first + sample];

    protected Span<double> Row(int sample) => rows.AsSpan(sample * dimension, dimension);
}
