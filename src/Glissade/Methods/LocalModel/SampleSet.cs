using System.Runtime.InteropServices;
using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// The samples that a model may be fitted to. Their number is bounded, and with it the cost of a fit.
/// </summary>
internal sealed class SampleSet(int dimension, TrustRegionParameters parameters)
{
    // Beyond so many radii a sample says nothing of the region, and only spoils the conditioning.
    private const double Farthest = 50;

    // Just enough to put the newer of two equal samples first.
    private const double AgePenalty = 4 * Numbers.Epsilon;

    private readonly List<Sample> all = [];

    /// <summary>The most samples in a fit.</summary>
    public int Capacity =>
        (int)Math.Min(Spare + parameters.SamplesForQuadratic(dimension), parameters.MostSamples);

    /// <summary>Those beyond what a quadratic needs, which show higher derivatives.</summary>
    public double Spare { get; set; } = parameters.SpareSamples;

    /// <summary>The share that a fit can have of the samples that a quadratic needs, up to 1.</summary>
    public double Coverage { get; } = Math.Min(parameters.MostSamples / parameters.SamplesForQuadratic(dimension), 1);

    /// <summary>The least useful first, and then those added since the latest fit.</summary>
    public IReadOnlyList<Sample> All => all;

    /// <summary>How many of the first samples of a fit count as near: half, but enough for two slopes.</summary>
    public static int Nearer(Sample[] samples) =>
        Math.Min(Math.Max(2 * samples[0].Local.Length + 2, samples.Length / 2), samples.Length);

    public void Add(Sample sample) => all.Add(sample);

    /// <summary>Drops some samples, unless that would leave none.</summary>
    public void Remove(Predicate<Sample> isUnwanted)
    {
        if (!all.TrueForAll(isUnwanted))
            all.RemoveAll(isUnwanted);
    }

    /// <summary>
    /// The samples that tell most about the region, nearest first. As many again are kept, in case it grows or returns.
    /// </summary>
    public Sample[] Select(Ellipsoid region)
    {
        // Indices are sorted, which is much quicker than to move references.
        var (samples, keys, order) = (all.ToArray(), new double[all.Count], new int[all.Count]);
        for (var age = 0; age < samples.Length; age++)
        {
            var sample = samples[order[age] = samples.Length - 1 - age];
            sample.Locate(region);
            keys[age] = Cost(sample) * (1 + age * AgePenalty);
        }
        Array.Sort(keys, order);
        CollectionsMarshal.SetCount(all, Math.Min(2 * Capacity, samples.Length));
        var kept = CollectionsMarshal.AsSpan(all);
        for (var i = 0; i < kept.Length; i++)
            kept[^(i + 1)] = samples[order[i]];

        var count = 0;
        foreach (var i in order.AsSpan(0, Math.Min(Capacity, samples.Length)))
        {
            if (count <= dimension + 1 || samples[i].Square < Farthest * Farthest)
                (keys[count], order[count++]) = (samples[i].Square, i);
        }
        Array.Sort(keys, order, 0, count);
        return Array.ConvertAll(order[..count], i => samples[i]);
    }

    /// <summary>Like the standard error of a sample as a guide to the centre.</summary>
    private double Cost(Sample sample) => Math.Max(sample.Square, parameters.EqualWithin) * sample.Error;
}
