namespace Glissade.Methods.LocalModel;

/// <summary>
/// The samples that a model may be fitted to. Their number is bounded, and with it the cost of a fit.
/// </summary>
internal sealed class SampleSet(int dimension, TrustRegionParameters parameters)
{
    // Beyond so many radii a sample says nothing of the region, and only spoils the conditioning.
    private const double Farthest = 50;

    private List<Sample> all = [];

    /// <summary>The most samples in a fit.</summary>
    public int Capacity { get; } = (int)Math.Min(
        parameters.SpareSamples + parameters.SamplesPerCoefficient * (dimension + 1) * (dimension + 2) / 2,
        parameters.MostSamples);

    public IReadOnlyList<Sample> All => all;

    /// <summary>How many of the first samples of a fit count as near: half, but enough for two slopes.</summary>
    public static int Nearer(Sample[] samples) =>
        Math.Min(Math.Max(2 * samples[0].Local.Length + 2, samples.Length / 2), samples.Length);

    public void Add(Sample sample) => all.Insert(0, sample);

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
        all.ForEach(sample => sample.Locate(region));
        all = [.. all.OrderBy(Cost).Take(2 * Capacity)];
        var useful = all.Take(Capacity).Where((sample, i) => i <= dimension + 1 || sample.Square < Farthest * Farthest);
        return [.. useful.OrderBy(sample => sample.Square)];
    }

    /// <summary>
    /// Like the variance of a sample as a guide to the centre. The newer of two equal ones comes first.
    /// </summary>
    private double Cost(Sample sample) => Math.Pow(Math.Max(sample.Square, parameters.EqualWithin), 2) / sample.Calls;
}
