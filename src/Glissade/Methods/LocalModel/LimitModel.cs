using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>The model of the excess g over one limit, with what a step needs to keep g ≤ 0.</summary>
internal sealed class LimitModel(int limit, Criterion criterion, GaussianProcess process)
{
    // An excess is taken by its logarithm beyond so many typical ones, which leaves its sign and its zero in place.
    // Noise that grows with it would drown all other samples, so under noise that begins sooner.
    private const double LinearRange = 100, NoisyLinearRange = 10;

    // Up to this share of that range the logarithm makes no difference.
    private const double Straight = 0.03;

    private double scale = 1, baseline;

    public Posterior Posterior { get; } = new(process);

    public int Index => limit;

    public int Output => criterion.OutputOf(limit);

    /// <summary>The share of the penalty that λ uses. The two limits of one output pull opposite ways.</summary>
    public double Pull => criterion.SideOf(limit) * Multiplier / Penalty;

    /// <summary>The margin that aims midway between the two limits of its output.</summary>
    public double WidestMargin => criterion.SizeOf(limit, criterion.HalfWidth(limit));

    /// <summary>ρ: what a unit of excess adds to the merit.</summary>
    public double Penalty { get; set; }

    /// <summary>λ, as of the latest step.</summary>
    public double Multiplier { get; set; }

    /// <summary>What λ would be if this limit alone held the step back; 0 if it lies outside the region.</summary>
    public double LikelyMultiplier { get; set; }

    /// <summary>How far inside the limit to aim, for the model's error.</summary>
    public double Margin { get; set; }

    /// <summary>Whether a step could break it: the nearest sample is within the samples' range of it.</summary>
    public bool IsWithinReach(ReadOnlySpan<Sample> near)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var sample in near)
            (least, most) = (Math.Min(least, sample.Results[limit + 1]), Math.Max(most, sample.Results[limit + 1]));
        return most + (most - least) > 0;
    }

    /// <summary>What the process is to be fitted to.</summary>
    /// <param name="samples">Nearest first.</param>
    public double[] Changes(Sample[] samples)
    {
        var changes = Array.ConvertAll(samples, sample => Math.Abs(sample.Results[limit + 1]));
        var range = process.Kernel.IsNoisy ? NoisyLinearRange : LinearRange;
        scale = range * Numbers.Scale(Statistics.TypicalRise(changes.AsSpan(0, SampleSet.Nearer(samples))));
        return OnScale(samples);
    }

    /// <summary>
    /// Calls that follow a limit closely make the typical excess tiny, and a logarithm would then bend a plane. So
    /// exact excesses stay as they are if that is likelier (Box and Cox, 1964).
    /// </summary>
    /// <param name="changes">Those of <see cref="Changes"/>.</param>
    public void Condition(double[] changes)
    {
        var (samples, warped) = (process.Samples, (scale, baseline));
        if (!process.Kernel.IsNoisy && Numbers.Peak(changes) + Math.Abs(baseline) > Straight * scale)
        {
            var jacobian = samples.Sum(sample => Math.Log(double.Hypot(1, sample.Results[limit + 1] / scale)));
            scale = double.PositiveInfinity;
            if (OnScale(samples) is var plain && process.Deviance(plain) < process.Deviance(changes) + 2 * jacobian)
                changes = plain;
            else
                (scale, baseline) = warped;
        }
        Posterior.Condition(changes);
    }

    public double Mean(double[] covariances) => baseline + Posterior.Mean(covariances);

    /// <summary>The excess among the results of a call, on the model's scale.</summary>
    public double ToModel(double[] results) => double.IsInfinity(scale)
        ? results[limit + 1]
        : scale * Math.Asinh(Math.Clamp(results[limit + 1] / scale, double.MinValue, double.MaxValue));

    private double[] OnScale(Sample[] samples)
    {
        baseline = ToModel(samples[0].Results);
        return Array.ConvertAll(samples, sample => ToModel(sample.Results) - baseline);
    }
}
