using Glissade.Numerics;

namespace Glissade.Methods.LocalModel;

/// <summary>A Gaussian process of the excess g over one limit, with what a step needs to keep g ≤ 0.</summary>
internal sealed class LimitModel(int limit, TrustRegionParameters parameters, Noise noise)
{
    // An excess is taken by its logarithm beyond so many typical ones, which leaves its sign and its zero in place.
    private const double LinearRange = 100;

    private double scale = 1, baseline;

    public GaussianProcess Process { get; } = new(new Kernel(parameters, noise));

    /// <summary>ρ: what a unit of excess adds to the merit.</summary>
    public double Penalty { get; set; }

    /// <summary>λ, as of the latest step.</summary>
    public double Multiplier { get; set; }

    /// <summary>What λ would be if this limit alone held the step back; 0 if it lies outside the region.</summary>
    public double LikelyMultiplier { get; set; }

    /// <summary>How far inside the limit to aim, for the model's error.</summary>
    public double Margin { get; set; }

    /// <param name="samples">Nearest first.</param>
    public void Fit(Sample[] samples)
    {
        var sizes = samples.Take(SampleSet.Nearer(samples)).Select(sample => Math.Abs(sample.Results[limit + 1]));
        scale = LinearRange * Numbers.Scale(Statistics.TypicalRise(sizes));
        baseline = ToModel(samples[0].Results);
        double[] changes = [.. samples.Select(sample => ToModel(sample.Results) - baseline)];
        Process.Factorize(samples, changes);
        Process.Condition(changes);
    }

    public double Value(double[] u) => baseline + Process.Value(u);

    /// <summary>The excess among the results of a call, on the model's scale.</summary>
    public double ToModel(double[] results) => scale * Math.Asinh(results[limit + 1] / scale);
}
