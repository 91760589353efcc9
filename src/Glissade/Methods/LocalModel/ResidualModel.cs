using Glissade.Numerics;
using Glissade.Solving;

namespace Glissade.Methods.LocalModel;

/// <summary>
/// Predicts every residual of a fit, and the objective as their loss. All share one kernel, so a prediction is one
/// weighted sum of the samples' vectors, with the weights K⁻¹k, and costs in proportion to their length.
/// </summary>
internal sealed class ResidualModel(GaussianProcess process, TrustRegionParameters parameters, SolverContext context)
    : ObjectiveModel(process)
{
    // The kernel is learnt from so many sums of the residuals with random signs, however many those are.
    private const int Sketches = 6;

    // Weighted sums go through the vectors in parts of this length, which stay in the processor's cache.
    private const int PartLength = 512;

    // So many predictions are kept from one fit.
    private const int MostPredictions = 8;

    private readonly Dictionary<ulong, double[]> predictions = [];
    private readonly Posterior lagrangian = new(process);
    private readonly Matrix part = new();
    private double[][] signs = [];
    private Sample[] samples = [];
    private double[] baseline = [], shares = [];
    private double multiple;

    public FitCriterion Fit { get; } = context.Criterion.Fit!;

    /// <summary>λ, as of the latest step: what each residual's curvature counts for.</summary>
    public double[]? Multipliers { get; set; }

    public override IEnumerable<(Posterior Response, double Multiple)> Responses
    {
        get
        {
            signs = signs.Length > 0 ? signs : [.. Enumerable.Range(0, Sketches).Select(Signs)];
            return signs.Select(sum => (Along(sum, new(Process)), multiple));
        }
    }

    public override double[] LagrangianWeights =>
        Multipliers is null ? Process.NewVector() : Along(Multipliers, lagrangian).Weights;

    /// <summary>A sample that has changed far more than others at its distance counts for less.</summary>
    public override double[] Changes(Sample[] samples)
    {
        (this.samples, baseline) = (samples, samples[0].Residuals!);
        var changes = Array.ConvertAll(samples, sample => Vec.Distance(sample.Residuals, baseline));
        double Reach(int i) => Math.Max(Math.Sqrt(samples[i].Square), 1);
        var near = changes.Take(SampleSet.Nearer(samples));
        var typical = Statistics.TypicalRise(near.Select((change, i) => change / Reach(i)));
        shares = [.. changes.Select((change, i) => double.MinNumber(parameters.Cap * typical * Reach(i) / change, 1))];
        for (var i = 0; i < samples.Length; i++)
            (samples[i].IsCapped, changes[i]) = (shares[i] < 1, shares[i] * changes[i]);
        return changes;
    }

    public override void Condition(bool isWarped)
    {
        predictions.Clear();
        var center = Fit.Subgradient(Predict(Process.Covariances(new double[Process.Coordinates.Rows])));
        multiple = Vec.Norm(center) / Math.Sqrt(Sketches);
        Along(center, Posterior);
    }

    public override double Mean(double[] covariances) => Fit.LossOf(Predict(covariances));

    public override Linearization Linearize(Expansion expansion) => new LossLinearization(
        this, Predict(Process.Covariances(expansion.Point)), Combine(expansion.CovarianceSlopes()));

    /// <summary>A step asks for the same few points again and again.</summary>
    private double[] Predict(double[] covariances)
    {
        var key = Vec.Hash(covariances);
        if (predictions.TryGetValue(key, out var prediction))
            return prediction;
        if (predictions.Count == MostPredictions)
            predictions.Clear();
        prediction = predictions[key] = Combine([[.. covariances]])[0];
        Vec.Move(prediction, 1, baseline, prediction);
        return prediction;
    }

    /// <summary>For each vector k, which is used up, the sum of the samples' changes with the weights K⁻¹k.</summary>
    private double[][] Combine(double[][] covariances)
    {
        foreach (var weights in covariances)
        {
            Process.Factor.Solve(weights);
            Vec.Multiply(weights.AsSpan(0, shares.Length), shares, weights.AsSpan(0, shares.Length));
        }
        var sums = Array.ConvertAll(covariances, _ => new double[baseline.Length]);
        part.Reset(samples.Length, Math.Min(PartLength, baseline.Length));
        Span<double> sum = stackalloc double[part.Stride];
        for (var from = 0; from < baseline.Length; from += PartLength)
        {
            var length = Math.Min(PartLength, baseline.Length - from);
            var levels = baseline.AsSpan(from, length);
            for (var i = 0; i < samples.Length; i++)
                Vec.Subtract(samples[i].Residuals.AsSpan(from, length), levels, part[i][..length]);
            for (var k = 0; k < sums.Length; k++)
            {
                sum.Clear();
                part.AddRows(covariances[k].AsSpan(0, samples.Length), sum, ..length);
                sum[..length].CopyTo(sums[k].AsSpan(from));
            }
        }
        return sums;
    }

    /// <summary>Conditions a response that is a weighted sum of the residuals.</summary>
    private Posterior Along(double[] weights, Posterior response)
    {
        var level = Vec.Dot(weights, baseline);
        response.Condition(
            [.. samples.Zip(shares, (each, share) => share * (Vec.Dot(weights, each.Residuals) - level))]);
        return response;
    }

    private double[] Signs(int sketch)
    {
        var random = context.Stream(RandomStream.Sketches)[sketch];
        return [.. baseline.Select((_, j) => random[j].Uniform < 0.5 ? -1.0 : 1)];
    }
}
